package dev.warren.internal.multicast;

import java.util.List;

/** What one member sends another. Nobody changes a frame or its lists once it is made. */
public sealed interface Frame<P> {
  String from();

  long viewVersion();

  /** The stretches of streams that it carries, if any. */
  default List<Run<P>> runs() {
    return List.of();
  }

  /**
   * A stretch of one sender's stream. Its numbers are cumulative, so a repeat does no harm.
   *
   * @param acknowledged every member has the messages up to this number
   * @param last the member that made the frame has the messages up to this number
   * @param payloads the messages that end at {@code last}; none on the step that ends the first lap
   */
  record Run<P>(String sender, long acknowledged, long last, List<P> payloads) {}

  /** Messages and acknowledgements. A catch-up is the same, from the oldest message kept. */
  record Activity<P>(String from, long viewVersion, List<Run<P>> runs) implements Frame<P> {}

  /** Asks a sponsor for its state or, with the number of an offer held in full, to be listed. */
  record Join<P>(String from, long viewVersion, long offerHeld) implements Frame<P> {}

  /** One part of a sponsor's state. Parts count from 0, and the last is {@code complete}. */
  record Offer<P>(
      String from, long viewVersion, long number, int part, boolean complete, List<Run<P>> runs)
      implements Frame<P> {}

  /** The sponsor has dropped a request, and the newcomer should repeat it. */
  record AskAgain<P>(String from, long viewVersion) implements Frame<P> {}
}
