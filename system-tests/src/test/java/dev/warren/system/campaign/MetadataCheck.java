package dev.warren.system.campaign;

import dev.warren.system.campaign.Event.Call;
import dev.warren.system.campaign.Event.FinalState;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Metadata operations are linearizable, and every node ends with the same state. */
final class MetadataCheck {
  private static final int LINES_SHOWN = 5;

  private MetadataCheck() {}

  static List<String> violations(History history) {
    List<String> violations = new ArrayList<>();
    history.all(Call.class).stream()
        .filter(call -> !call.answer().equals(Cell.FAILED))
        .collect(Collectors.groupingBy(Call::key, TreeMap::new, Collectors.toList()))
        .forEach(
            (key, calls) ->
                Linearizer.objection(calls.stream().map(call -> widened(call, calls)).toList())
                    .ifPresent(why -> violations.add("not linearizable: " + why)));

    List<FinalState> states = history.all(FinalState.class);
    for (FinalState state : states) {
      FinalState first = states.get(0);
      if (!state.lines().equals(first.lines())) {
        violations.add("diverged: " + surplus(first, state) + ", and " + surplus(state, first));
      }
    }
    return violations;
  }

  /**
   * The manual's one exception: an AMQP client that repeats a declaration or a binding is answered
   * from its node's view. That has each acknowledged write, and may lack those still under way.
   */
  private static Call widened(Call call, List<Call> others) {
    if (call.api() != Event.Api.AMQP
        || !call.answer().equals(Cell.DONE)
        || (call.action() != Cell.Action.DECLARE && call.action() != Cell.Action.BIND)) {
      return call;
    }
    long start =
        others.stream()
            .filter(other -> other.action().writes())
            .filter(other -> other.at() >= call.start() || other.answer().equals(Cell.UNKNOWN))
            .mapToLong(Call::start)
            .reduce(call.start(), Math::min);
    return new Call(
        call.node(),
        call.api(),
        call.key(),
        call.action(),
        call.argument(),
        call.answer(),
        start,
        call.at());
  }

  private static String surplus(FinalState state, FinalState other) {
    Set<String> common = Set.copyOf(other.lines());
    return "only "
        + state.node()
        + " has "
        + state.lines().stream().filter(line -> !common.contains(line)).limit(LINES_SHOWN).toList();
  }
}
