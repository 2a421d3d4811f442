package dev.warren.internal.admin.room;

import dev.warren.internal.broker.BusyException;
import dev.warren.internal.broker.Page;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What one request holds of a {@link Room}. Thread-safe. */
public final class Claim {
  /** An answer this small is never refused, since it may tell of a change that has been made. */
  private static final int FREE_ANSWER_BYTES = 16 << 10;

  private final Room room;
  private final boolean favoured;
  private long bytes;
  private int holders = 1;
  private boolean answerIsHeld;
  private @Nullable WarrenException refusal;

  Claim(Room room, boolean favoured) {
    this.room = room;
    this.favoured = favoured;
  }

  /** The most that it could ever take. */
  public long bytesMax() {
    return room.claimBytesMax();
  }

  public synchronized boolean isLarge() {
    return bytes > Room.SMALL_BYTES;
  }

  /**
   * Refuses with {@code LIMIT_REACHED}, as a {@link BusyException} if waiting would help. A refusal
   * is final, and must end the request, since others may then take its room.
   */
  public synchronized void take(long more) {
    if (holders == 0) {
      throw new BusyException("the client has gone");
    } else if (refusal != null) {
      throw refusal;
    }
    try {
      room.grow(bytes, bytes + more, favoured);
    } catch (WarrenException full) {
      refusal = full;
      throw full;
    }
    bytes += more;
  }

  /** Counts memory that is in use whether or not there is room for it. */
  public synchronized void force(long more) {
    if (holders == 0) {
      return;
    }
    if (refusal == null) {
      room.resize(bytes, bytes + more);
    } else {
      room.addRefused(more);
    }
    bytes += more;
  }

  public void giveBack(long fewer) {
    force(-fewer);
  }

  /**
   * Takes room for an answer that is ready to be sent, and says how much it took. A refusal tells
   * the sender of a change that it may have been made.
   */
  public synchronized long takeForAnswer(long size, boolean isOfChange) {
    if (answerIsHeld) {
      return 0;
    } else if (size <= FREE_ANSWER_BYTES) {
      force(size);
      return size;
    }
    try {
      take(size);
      return size;
    } catch (WarrenException full) {
      throw isOfChange
          ? new WarrenException(
              ErrorCode.OUTCOME_UNKNOWN,
              "the request was carried out, but there is no room for its answer: "
                  + full.getMessage())
          : full;
    }
  }

  /** For an answer that must not be lost, such as messages that have left their queue. */
  synchronized void holdAnswer(long size) {
    force(size);
    answerIsHeld = true;
  }

  /** Counts a page's items for as long as the request lasts. */
  public <T> Page<T> holding(Page<T> page, int itemBytes) {
    take((long) page.items().size() * itemBytes);
    return page;
  }

  /** Keeps the claim until the work ends, which may be after its client has gone. */
  public <T> CompletableFuture<T> during(CompletableFuture<T> work) {
    synchronized (this) {
      if (holders == 0) {
        return work;
      }
      holders++;
    }
    return work.whenComplete((value, failure) -> release());
  }

  public synchronized void release() {
    if (holders == 1) {
      giveBack(bytes);
    }
    holders--;
  }
}
