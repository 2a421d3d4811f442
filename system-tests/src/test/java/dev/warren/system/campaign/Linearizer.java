package dev.warren.system.campaign;

import dev.warren.system.campaign.Event.Call;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Searches for an order of one key's calls that respects their times and that a {@link Cell}
 * explains. It is Wing and Gong's search, which here remembers where it has been.
 */
final class Linearizer {
  private static final int POSITIONS_MAX = 1_000_000;

  private record Position(BitSet placed, Cell cell) {}

  private final List<Call> calls;
  private final Set<Position> visited = new HashSet<>();
  private Call furthest;

  private Linearizer(List<Call> calls) {
    this.calls = calls;
  }

  /** Says why there is no such order, if there is none. */
  static Optional<String> objection(List<Call> calls) {
    var search = new Linearizer(calls);
    if (search.canFinish(new Position(new BitSet(), Cell.EMPTY))) {
      return Optional.empty();
    }
    return Optional.of(
        (search.visited.size() > POSITIONS_MAX
                ? "the search gave up before it could explain "
                : "no order of the calls explains ")
            + search.furthest);
  }

  private boolean canFinish(Position from) {
    Call due = firstToEnd(from.placed());
    if (due == null) {
      return true;
    }
    if (visited.size() > POSITIONS_MAX || !visited.add(from)) {
      return false;
    }
    if (furthest == null || due.at() > furthest.at()) {
      furthest = due;
    }
    // Most calls of unknown outcome never happened, so they are tried last.
    return canFinishByOneOf(from, due, false) || canFinishByOneOf(from, due, true);
  }

  private boolean canFinishByOneOf(Position from, Call due, boolean unknown) {
    for (int i = from.placed().nextClearBit(0);
        i < calls.size();
        i = from.placed().nextClearBit(i + 1)) {
      Call call = calls.get(i);
      if (isUnknown(call) != unknown || call.start() > due.at()) {
        continue;
      }
      Cell.Step step = from.cell().apply(call.action(), call.argument());
      if (step.explains(call.answer()) && !(unknown && step.next().equals(from.cell()))) {
        var placed = (BitSet) from.placed().clone();
        placed.set(i);
        if (canFinish(new Position(placed, step.next()))) {
          return true;
        }
      }
    }
    return false;
  }

  /** Of the calls that must still be placed, or null if none is left. */
  private Call firstToEnd(BitSet placed) {
    Call first = null;
    for (int i = placed.nextClearBit(0); i < calls.size(); i = placed.nextClearBit(i + 1)) {
      Call call = calls.get(i);
      if (!isUnknown(call) && (first == null || call.at() < first.at())) {
        first = call;
      }
    }
    return first;
  }

  private static boolean isUnknown(Call call) {
    return call.answer().equals(Cell.UNKNOWN);
  }
}
