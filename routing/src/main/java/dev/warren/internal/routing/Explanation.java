package dev.warren.internal.routing;

import dev.warren.model.Binding;
import dev.warren.model.FieldTable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a message goes and why. The copies are complete; the trace is bounded.
 *
 * @param steps the arrivals at exchanges, in the order in which they were routed
 */
public record Explanation(List<Copy> copies, List<Step> steps, int stepsOmitted) {
  /** How the message came to an exchange. */
  public enum Arrival {
    PUBLISHED,
    BINDING,
    ALTERNATE
  }

  /** What happened there. Only a step that was {@link #ROUTED} has verdicts. */
  public enum Outcome {
    ROUTED,
    /** The message came through this exchange on its way here. */
    CYCLE_CUT,
    /** The same copy has come to this exchange by another way. */
    ALREADY_VISITED,
    /** There is no such exchange, as when an alternate exchange was never declared. */
    MISSING
  }

  /**
   * One arrival at an exchange.
   *
   * @param type the exchange's type, or empty if it is missing
   * @param from the exchange before this one, or null if the message was published here
   * @param headers the headers that the exchange saw, or null if they were the message's own
   * @param verdicts the matches, then the other bindings
   */
  public record Step(
      String exchange,
      String type,
      Arrival arrival,
      @Nullable String from,
      Outcome outcome,
      @Nullable FieldTable headers,
      List<Verdict> verdicts,
      int matchesOmitted,
      int nonMatchesOmitted) {}

  /** Whether one binding matched, and why, in one line. */
  public record Verdict(Binding binding, boolean matched, String reason) {}
}
