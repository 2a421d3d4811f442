package dev.warren.internal.queues;

import dev.warren.internal.queues.store.PackedMessage;
import java.util.Locale;

/** A message that has left its queue unconsumed. */
public record DeadLetter(PackedMessage message, Reason reason) {
  /** Why it did. */
  public enum Reason {
    REJECTED,
    EXPIRED,
    MAXLEN,
    DELIVERY_LIMIT;

    public String text() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
