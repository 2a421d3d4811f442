package dev.warren.internal.broker.messaging;

import dev.warren.internal.common.Deadline;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Measures whether memory or disk space is short. Owned by one background thread. */
final class ResourceWatch {
  /** Leaves a collector room to work, and fits in the old generation of those that have one. */
  private static final double HEAP_SHARE = 0.6;

  /** Above the alarm, so that a backlog does not keep its consumers from declaring. */
  private static final double FULL_SHARE = 0.65;

  /** Between collections that look for a full heap, the node runs this many times as long. */
  private static final int COLLECTION_SPACING = 5;

  /** Between those that may clear an alarm it runs this many times as long, within two bounds. */
  private static final int ALARM_SPACING = 20;

  private static final long ALARM_INTERVAL_MILLIS_MIN = 1000;
  private static final long ALARM_INTERVAL_MILLIS_MAX = 5000;

  // Looking these up costs far more than reading them.
  private static final List<MemoryPoolMXBean> LASTING_POOLS =
      ManagementFactory.getMemoryPoolMXBeans().stream()
          .filter(pool -> pool.getType() == MemoryType.HEAP && !pool.getName().contains("Eden"))
          .toList();
  private static final List<BufferPoolMXBean> DIRECT_POOLS =
      ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
          .filter(pool -> pool.getName().equals("direct"))
          .toList();

  private final Path folder;
  private Deadline nextCollection = Deadline.after(Duration.ZERO);

  private Deadline earliestCollection = nextCollection;

  ResourceWatch(Path folder) {
    this.folder = folder;
  }

  static long effectiveMemoryLimit(long configuredBytes) {
    return Math.min(configuredBytes, (long) (HEAP_SHARE * Runtime.getRuntime().maxMemory()));
  }

  /**
   * Collects garbage before an alarm, and now and then during one. Collections are seconds apart,
   * so memory that fills again right after one raises the alarm until the next.
   */
  boolean isMemoryShort(long limitBytes) {
    if (limitBytes > 0 && lastingBytes() > limitBytes && nextCollection.hasPassed()) {
      collect();
    }
    return lastingBytes() > limitBytes;
  }

  /** Only a collection can show that it has become full. */
  boolean isHeapFull(boolean wasFull) {
    double limitBytes = FULL_SHARE * Runtime.getRuntime().maxMemory();
    if (!wasFull) {
      if (lastingHeapBytes() <= limitBytes || !earliestCollection.hasPassed()) {
        return false;
      }
      collect();
    }
    return lastingHeapBytes() > limitBytes;
  }

  private void collect() {
    long start = System.nanoTime();
    System.gc();
    Duration taken = Duration.ofNanos(System.nanoTime() - start);
    earliestCollection = Deadline.after(taken.multipliedBy(COLLECTION_SPACING));
    long millis = Math.max(ALARM_INTERVAL_MILLIS_MIN, ALARM_SPACING * taken.toMillis());
    nextCollection = Deadline.after(Duration.ofMillis(Math.min(ALARM_INTERVAL_MILLIS_MAX, millis)));
  }

  private static long lastingHeapBytes() {
    return LASTING_POOLS.stream().mapToLong(pool -> pool.getUsage().getUsed()).sum();
  }

  /** The heap but for its newest objects, and the buffers of sockets. */
  static long lastingBytes() {
    long bytes = lastingHeapBytes();
    for (BufferPoolMXBean pool : DIRECT_POOLS) {
      bytes += pool.getMemoryUsed();
    }
    return bytes;
  }

  long diskFreeBytes() {
    return folder.toFile().getUsableSpace();
  }
}
