package dev.warren.system.campaign;

import dev.warren.internal.common.Deadline;
import dev.warren.system.campaign.Event.Disturbance;
import dev.warren.system.campaign.Event.Healed;
import dev.warren.system.campaign.Round.Target;
import dev.warren.testcluster.TestNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.BooleanSupplier;

/**
 * Plays rounds. Each begins with a whole cluster, causes its faults, heals them, and watches the
 * cluster recover. It throws {@link IllegalStateException} if the cluster is not fit for another.
 */
final class Nemesis {
  /** A replica that has stalled its ring is kept out for up to a minute. */
  private static final Duration SYNC_TIMEOUT = Duration.ofSeconds(90);

  private final Nodes nodes;
  private final History history;

  Nemesis(Nodes nodes, History history) {
    this.nodes = nodes;
    this.history = history;
  }

  void play(Round round) {
    Pace.pause(round.calm());
    var random = new Random(round.seed());
    var faults = new Faults(nodes, history, random);
    Map<Target, TestNode> targets = roles(random);
    List<Disturbance> begun = new ArrayList<>();
    try {
      Optional<Operation> operation =
          round.change().map(change -> Operation.of(change, nodes, history, random));
      List<TestNode> changing = operation.map(Operation::subjects).orElse(List.of());
      changing.forEach(node -> targets.put(Target.CHANGING, node));
      operation.ifPresent(
          it ->
              begun.add(
                  new Disturbance(
                      it.kind(), Nodes.names(changing), it.failures(), history.now(), 0)));
      Optional<Operator> operator =
          operation.map(it -> new Operator(it, round.changeAfter(), random.nextLong()));

      for (Round.Strike strike : round.strikes()) {
        long start = history.now();
        // Of a queue's two replicas, one could be wiped and the other removed.
        Fault fault =
            strike.fault() == Fault.WIPE && operation.orElse(null) instanceof Removal
                ? Fault.KILL_ONE
                : strike.fault();
        Faults.Struck struck = faults.cause(fault, targets.get(strike.target()));
        if (!struck.nodes().isEmpty()) {
          int failures = fault == Fault.SLOW_LINKS ? 0 : struck.nodes().size();
          begun.add(
              new Disturbance(
                  struck.fault().name(), Nodes.names(struck.nodes()), failures, start, 0));
        }
        Pace.pause(strike.pause());
      }
      operator.ifPresent(Operator::rest);
      faults.heal();
      watchRecovery(faults, changing);
      operator.ifPresent(it -> it.finish(faults));
      if (!changing.isEmpty()) {
        watchRecovery(faults, List.of());
      }
      awaitWhole();
    } finally {
      begun.forEach(
          each ->
              history.add(
                  new Disturbance(
                      each.kind(), each.nodes(), each.failures(), each.start(), history.now())));
    }
  }

  private Map<Target, TestNode> roles(Random random) {
    TestNode home = nodes.classicHome();
    TestNode leader = nodes.cluster().leader();
    TestQueue queue = Nodes.pick(TestQueue.replicated(), random);
    return new HashMap<>(
        Map.of(
            Target.STORE_LEADER, leader,
            Target.STORE_FOLLOWER, Nodes.pick(nodes.membersBut(List.of(leader)), random),
            Target.QUEUE_LEADER, leaderOf(queue, home),
            Target.BACKLOG_LEADER, leaderOf(TestQueue.BACKLOG, home),
            Target.CLASSIC_HOME, home,
            Target.CHANGING, nodes.any(random)));
  }

  private TestNode leaderOf(TestQueue queue, TestNode asked) {
    return nodes.byName(Replicas.of(asked, queue).get(0).getNode());
  }

  /** The time runs from when the last node's JVM is up, and again if a bad disk stops one late. */
  private void watchRecovery(Faults faults, List<TestNode> excused) {
    while (true) {
      if (!Pace.within(
          Nodes.START_TIMEOUT,
          () -> !faults.restartStopped() && nodes.members().stream().allMatch(Nodes::isAlive))) {
        throw new IllegalStateException(
            "a node has not started in " + Nodes.START_TIMEOUT.toSeconds() + " s");
      }
      var healed = new Healed(Nodes.names(nodes.membersBut(excused)), history.now());
      BooleanSupplier serves = () -> RecoveryCheck.after(healed, history).missing().isEmpty();
      Pace.within(
          RecoveryCheck.LIMIT,
          () -> serves.getAsBoolean() || !nodes.members().stream().allMatch(TestNode::isRunning));
      if (!faults.restartStopped()) {
        history.add(healed);
        if (!serves.getAsBoolean()) {
          throw new IllegalStateException(
              "the campaign ends here, since the cluster does not serve");
        }
        return;
      }
    }
  }

  void awaitWhole() {
    Deadline deadline = Deadline.after(SYNC_TIMEOUT);
    for (TestQueue queue : TestQueue.replicated()) {
      if (!Pace.within(deadline.remaining(), () -> Replicas.areWhole(nodes, queue))) {
        throw new IllegalStateException(
            queue + " is not back in sync: " + Replicas.of(nodes.classicHome(), queue));
      }
    }
  }
}
