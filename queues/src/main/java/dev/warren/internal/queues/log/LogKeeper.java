package dev.warren.internal.queues.log;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedEntries;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The log's background work, on one thread: it records releases, deletes empty segments, compacts
 * sparse ones, and indexes those that last.
 */
final class LogKeeper {
  private static final Logger LOG = LoggerFactory.getLogger(LogKeeper.class);

  /** Below this, a rewrite frees too little to be worth two syncs. */
  private static final int GARBAGE_BYTES_MIN = 16 << 10;

  private static final int RELEASES_PENDING_MAX = 100_000;
  private static final Duration RETRY_PAUSE = Duration.ofSeconds(10);
  private static final Duration CHORES_TIME_MAX = Duration.ofMillis(50);

  private final Path folder;
  private final Segments segments;
  private final Damage damage;
  private final Duration patience;
  private final Counter compactions;

  // Each in the order in which its work falls due.
  private final Map<Segment, Deadline> toCompact = new LinkedHashMap<>();
  private final Map<Segment, Deadline> toIndex = new LinkedHashMap<>();

  private final Set<Segment> unsyncedReleases = new HashSet<>();

  LogKeeper(LogSettings settings, Segments segments, Damage damage, MeterRegistry meters) {
    this.folder = settings.folder();
    this.segments = segments;
    this.damage = damage;
    this.patience = settings.patience();
    compactions =
        Counter.builder("warren.log.compactions")
            .description("Sparse segments rewritten")
            .register(meters);
  }

  void round() throws IOException {
    recordReleases();
    for (Deadline end = Deadline.after(CHORES_TIME_MAX); !end.hasPassed(); ) {
      Segment sparse = takeDue(toCompact);
      Segment lasting = takeDue(toIndex);
      if (sparse == null && lasting == null) {
        return;
      }
      try {
        if (lasting != null) {
          SegmentIndex.write(lasting, damage);
        }
        if (sparse != null) {
          compact(sparse);
        }
      } catch (IOException e) {
        // The segment is as it was, and the disk may only be full.
        LOG.warn("Cannot compact or index a segment of the message log: {}", e.toString());
        if (sparse != null) {
          toCompact.put(sparse, Deadline.after(patience.plus(RETRY_PAUSE)));
        }
        return;
      }
    }
  }

  void releaseAll(long queueId, PackedEntries entries) throws IOException {
    for (int pending = 0; !entries.isEmpty(); ) {
      List<Entry> chunk = entries.takeChunk();
      chunk.forEach(entry -> segments.release(queueId, entry));
      pending += chunk.size();
      if (pending > RELEASES_PENDING_MAX) {
        recordReleases();
        pending = 0;
      }
    }
    recordReleases();
  }

  void recordReleases() throws IOException {
    for (Segments.Change change : segments.takeChanges()) {
      Segment segment = change.segment();
      if (change.isEmpty()) {
        toCompact.remove(segment);
        toIndex.remove(segment);
        unsyncedReleases.remove(segment);
        segment.delete();
        continue;
      }
      if (change.releases() != null) {
        change.releases().appendTo(segment);
        unsyncedReleases.add(segment);
      }
      plan(segment);
    }
  }

  void syncReleases() throws IOException {
    for (Segment segment : unsyncedReleases) {
      DurableFiles.sync(segment.file(Segment.RELEASES));
    }
    if (!unsyncedReleases.isEmpty()) {
      // Some of those files are new.
      DurableFiles.sync(folder);
    }
    unsyncedReleases.clear();
  }

  /** Both wait a while, since a segment that is being consumed will soon be gone anyway. */
  private void plan(Segment segment) {
    synchronized (segments) {
      if (!segment.sealed) {
        return;
      }
      long garbage = segment.totalBytes - segment.liveBytes;
      if (garbage >= segment.liveBytes && garbage >= GARBAGE_BYTES_MIN) {
        toCompact.computeIfAbsent(segment, unused -> Deadline.after(patience));
      }
    }
    if (segment.needsIndex) {
      segment.needsIndex = false;
      toIndex.putIfAbsent(segment, Deadline.after(patience));
    }
  }

  private void compact(Segment segment) throws IOException {
    Compaction.run(segment, damage);
    synchronized (segments) {
      segment.totalBytes = segment.liveBytes;
    }
    toIndex.putIfAbsent(segment, Deadline.after(patience));
    compactions.increment();
  }

  private static @Nullable Segment takeDue(Map<Segment, Deadline> work) {
    Iterator<Map.Entry<Segment, Deadline>> first = work.entrySet().iterator();
    Map.Entry<Segment, Deadline> next = first.hasNext() ? first.next() : null;
    if (next == null || !next.getValue().hasPassed()) {
      return null;
    }
    Segment segment = next.getKey();
    first.remove();
    return segment;
  }
}
