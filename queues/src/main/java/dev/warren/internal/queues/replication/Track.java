package dev.warren.internal.queues.replication;

import dev.warren.internal.proto.queues.ReplicaProtos.Progress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a leader knows of one follower in one generation of the ring. */
final class Track {
  /** How many ticks a follower may go without progress while there is some to make. */
  private static final int STALLED_TICKS = 10;

  final ReplicaSet.Seat seat;
  boolean ready;

  /** It has synced the updates up to this one. */
  long number;

  /** Null until it has said. */
  @Nullable Long missing;

  @Nullable Feed feed;

  /** Whether it has asked to start again. */
  boolean lost;

  private int idleTicks;

  Track(ReplicaSet.Seat seat) {
    this.seat = seat;
  }

  /** Whether it lacks none of the older messages. It then never will in this generation. */
  boolean isComplete() {
    return missing != null && missing == 0;
  }

  void onProgress(Progress progress) {
    if (progress.getNumber() <= number) {
      return;
    }
    // While it lacks messages that nobody is sending it, the newer ones are no progress.
    if (progress.getMissing() == 0
        || isBeingFed()
        || !Objects.equals(missing, progress.getMissing())) {
      idleTicks = 0;
    }
    number = progress.getNumber();
    missing = progress.getMissing();
    if (feed != null && isComplete()) {
      feed.close();
    } else if (feed != null) {
      feed.onProgress(number);
    }
  }

  private boolean isBeingFed() {
    return feed != null && !feed.isFinished();
  }

  /** Takes the last update that was sent; 0 while some follower has yet to take its seat. */
  boolean owes(long sent) {
    return !ready || number < sent || (sent > 0 && !isComplete() && !isBeingFed());
  }

  void tick(long sent) {
    idleTicks = owes(sent) ? idleTicks + 1 : 0;
  }

  boolean isStalled() {
    return idleTicks >= STALLED_TICKS;
  }

  void close() {
    if (feed != null) {
      feed.close();
    }
  }
}
