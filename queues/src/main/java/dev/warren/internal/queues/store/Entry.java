package dev.warren.internal.queues.store;

import org.jspecify.annotations.Nullable;

/** One message's place in one queue. Owned by that queue's lane. */
public final class Entry {
  public static final long NOT_STORED = -1;

  /** It was handed out, and has come back by no act of a client's, as in a change of leader. */
  public static final int INTERRUPTED = -1;

  public static final long NEVER = Long.MAX_VALUE;

  /** Rises in the order of arrival. */
  public final long sequence;

  public final long expiresAtMillis;
  public final int priority;
  public final int messageBytes;
  public final int bodyBytes;

  /** Where the store has the message. */
  public long location = NOT_STORED;

  /** Null while only the store has it. */
  public @Nullable PackedMessage message;

  /** How often a client has sent it back, or {@link #INTERRUPTED}. */
  public int returns;

  /** Set once it has left the queue, so that a read which is under way leaves it alone. */
  public boolean gone;

  public Entry(long sequence, long expiresAtMillis, int priority, int messageBytes, int bodyBytes) {
    this.sequence = sequence;
    this.expiresAtMillis = expiresAtMillis;
    this.priority = priority;
    this.messageBytes = messageBytes;
    this.bodyBytes = bodyBytes;
  }

  public boolean isStored() {
    return location != NOT_STORED;
  }
}
