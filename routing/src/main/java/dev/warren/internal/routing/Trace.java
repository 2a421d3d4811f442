package dev.warren.internal.routing;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.Explanation.Outcome;
import dev.warren.internal.routing.Explanation.Step;
import dev.warren.internal.routing.Explanation.Verdict;
import dev.warren.internal.routing.support.MatchedBindings;
import dev.warren.model.Binding;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Watches a {@link Journey} and builds its bounded {@link Explanation}. */
final class Trace {
  static final int STEPS_MAX = 100;
  static final int VERDICTS_PER_STEP_MAX = 50;
  static final int VERDICTS_MAX = 500;
  private static final int REASON_CHARS_MAX = 1000;

  /** Bindings with long filters use this up before {@link #VERDICTS_MAX}. */
  private static final int VERDICT_CHARS_MAX = 500_000;

  private final List<Step> steps = new ArrayList<>();
  private int stepsOmitted;
  private int verdictsLeft = VERDICTS_MAX;
  private long charsLeft = VERDICT_CHARS_MAX;

  void stopped(Hop hop, @Nullable ExchangeRoutes exchange) {
    if (omitsStep()) {
      return;
    }
    if (exchange == null) {
      record(hop, "", Outcome.MISSING, List.of(), 0, 0);
    } else {
      Outcome outcome = hop.closesCycle() ? Outcome.CYCLE_CUT : Outcome.ALREADY_VISITED;
      record(hop, exchange.declaration().type(), outcome, List.of(), 0, 0);
    }
  }

  void routed(Hop hop, ExchangeRoutes exchange, List<String> routingKeys, MatchedBindings matches) {
    if (omitsStep()) {
      return;
    }
    Selection matching = new Selection();
    matches.all().forEach(matching::offer);
    Selection others = new Selection();
    for (Binding binding : exchange.bindings()) {
      if (!matches.contains(binding)) {
        others.offer(binding);
      }
    }
    List<Verdict> verdicts = new ArrayList<>();
    for (Selection selection : List.of(matching, others)) {
      boolean matched = selection == matching;
      for (Binding binding : selection.first) {
        if (verdicts.size() < VERDICTS_PER_STEP_MAX && verdictsLeft > 0 && charsLeft > 0) {
          String reason = oneLine(exchange.explain(binding, hop.edition(), routingKeys, matched));
          verdicts.add(new Verdict(binding, matched, reason));
          selection.omitted--;
          verdictsLeft--;
          charsLeft -= reason.length() + binding.toString().length();
        }
      }
    }
    String type = exchange.declaration().type();
    record(hop, type, Outcome.ROUTED, List.copyOf(verdicts), matching.omitted, others.omitted);
  }

  Explanation finish(List<Copy> copies) {
    return new Explanation(copies, List.copyOf(steps), stepsOmitted);
  }

  private boolean omitsStep() {
    if (steps.size() < STEPS_MAX) {
      return false;
    }
    stepsOmitted++;
    return true;
  }

  private void record(
      Hop hop,
      String type,
      Outcome outcome,
      List<Verdict> verdicts,
      int matchesOmitted,
      int nonMatchesOmitted) {
    Hop previous = hop.previous();
    steps.add(
        new Step(
            hop.exchange(),
            type,
            hop.arrival(),
            previous == null ? null : previous.exchange(),
            outcome,
            hop.edition().changedHeaders(),
            verdicts,
            matchesOmitted,
            nonMatchesOmitted));
  }

  private static String oneLine(String reason) {
    String line = UserText.escape(reason);
    if (line.length() <= REASON_CHARS_MAX) {
      return line;
    }
    return line.substring(0, line.offsetByCodePoints(REASON_CHARS_MAX - 2, -1)) + "...";
  }

  /** The first few bindings in their natural order, so that every node shows the same ones. */
  private static final class Selection {
    final TreeSet<Binding> first = new TreeSet<>();
    int omitted;

    void offer(Binding binding) {
      omitted++;
      if (first.size() < VERDICTS_PER_STEP_MAX) {
        first.add(binding);
      } else if (binding.compareTo(first.last()) < 0 && first.add(binding)) {
        first.pollLast();
      }
    }
  }
}
