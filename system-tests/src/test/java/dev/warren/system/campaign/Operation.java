package dev.warren.system.campaign;

import dev.warren.testcluster.TestNode;
import java.util.List;
import java.util.Random;

/** A {@link Change} under way. Faults make its calls fail, so each may be repeated. */
interface Operation {
  /** What it is counted as. */
  String kind();

  /** The node that it takes out of service or brings in, if any. */
  List<TestNode> subjects();

  /** How many nodes it takes from their queues. */
  default int failures() {
    return 1;
  }

  /** Gives whether it is done. It may also throw what a call does. */
  boolean attempt(Random random);

  /** What is left to do once it is done and the faults are over. Likewise repeated. */
  default boolean conclude() {
    return true;
  }

  static Operation of(Change change, Nodes nodes, History history, Random random) {
    return switch (change) {
      case MEMBERSHIP ->
          nodes.members().size() < nodes.all().size()
              ? new Joining(nodes)
              : new Removal(nodes, random);
      case DRAIN -> new Draining(nodes.any(random));
      case FLAG -> new FlagChange(nodes, history);
      case MOVE_LEADERS -> new LeaderMoves(nodes);
    };
  }
}
