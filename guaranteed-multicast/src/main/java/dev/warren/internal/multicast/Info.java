package dev.warren.internal.multicast;

import java.util.List;

/**
 * A member's state at one moment.
 *
 * @param sponsoring whether it is holding its frames back while a newcomer joins
 * @param senders one for each listed member, in ring order; none unless it has joined
 */
public record Info(
    String group, String id, Phase phase, View view, boolean sponsoring, List<Sender> senders) {
  /** A member goes through these in order, and may skip {@code JOINED}. */
  public enum Phase {
    NEW,
    JOINING,
    JOINED,
    ENDED
  }

  /**
   * The member keeps this sender's messages after {@code acknowledged}, up to {@code last}.
   *
   * @param owned whether the member acknowledges them, as their sender or its heir
   * @param unsent whether it has news of them that its downstream neighbour has not been sent
   */
  public record Sender(
      String id, long acknowledged, long last, long keptBytes, boolean owned, boolean unsent) {}
}
