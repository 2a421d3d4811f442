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

  private static final Duration COLLECTION_INTERVAL = Duration.ofSeconds(5);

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

  ResourceWatch(Path folder) {
    this.folder = folder;
  }

  static long effectiveMemoryLimit(long configuredBytes) {
    return Math.min(configuredBytes, (long) (HEAP_SHARE * Runtime.getRuntime().maxMemory()));
  }

  /** Garbage does not count, so a collection comes before an alarm, and now and then during one. */
  boolean isMemoryShort(long limitBytes) {
    if (limitBytes > 0 && lastingBytes() > limitBytes && nextCollection.hasPassed()) {
      System.gc();
      nextCollection = Deadline.after(COLLECTION_INTERVAL);
    }
    return lastingBytes() > limitBytes;
  }

  /** The heap but for its newest objects, and the buffers of sockets. */
  static long lastingBytes() {
    long bytes = 0;
    for (MemoryPoolMXBean pool : LASTING_POOLS) {
      bytes += pool.getUsage().getUsed();
    }
    for (BufferPoolMXBean pool : DIRECT_POOLS) {
      bytes += pool.getMemoryUsed();
    }
    return bytes;
  }

  long diskFreeBytes() {
    return folder.toFile().getUsableSpace();
  }
}
