package dev.warren.internal.queues.log;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.queues.store.Entry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The segments that exist, and what is alive in each. Its monitor is the log's lock. */
final class Segments {
  private final Map<Integer, Segment> byNumber;
  private final Set<Segment> changed = new LinkedHashSet<>();
  private @Nullable Segment lastUsed;

  /** What has been released in a segment since the keeper last looked. */
  record Change(Segment segment, @Nullable Releases releases, boolean isEmpty) {}

  Segments(Map<Integer, Segment> recovered) {
    byNumber = new HashMap<>(recovered);
    changed.addAll(recovered.values());
  }

  synchronized void add(Segment segment) {
    byNumber.put(segment.number, segment);
  }

  synchronized @Nullable Segment get(int number) {
    return byNumber.get(number);
  }

  synchronized int size() {
    return byNumber.size();
  }

  synchronized void seal(Segment segment) {
    segment.sealed = true;
    changed.add(segment);
  }

  synchronized void release(long queueId, Entry entry) {
    int number = Segment.numberOf(entry.location);
    if (lastUsed == null || lastUsed.number != number) {
      lastUsed = requireNonNull(byNumber.get(number), "an entry was released twice");
    }
    Segment segment = lastUsed;
    segment.liveEntries--;
    segment.liveBytes -= RecordHeader.BYTES + entry.messageBytes;
    if (segment.pendingReleases == null) {
      segment.pendingReleases = new Releases();
      changed.add(segment);
    }
    segment.pendingReleases.add(Segment.offsetOf(entry.location), queueId);
  }

  /** Forgets the segments that are empty, which the caller must delete. */
  synchronized List<Change> takeChanges() {
    List<Change> changes = new ArrayList<>();
    for (Segment segment : changed) {
      boolean isEmpty = segment.sealed && segment.liveEntries == 0;
      changes.add(new Change(segment, segment.pendingReleases, isEmpty));
      segment.pendingReleases = null;
      if (isEmpty) {
        byNumber.remove(segment.number);
      }
    }
    changed.clear();
    return changes;
  }
}
