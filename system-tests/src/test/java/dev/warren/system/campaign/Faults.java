package dev.warren.system.campaign;

import dev.warren.internal.testcluster.patch.DiskFault;
import dev.warren.testcluster.TestNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Causes one round's faults, and ends them. */
final class Faults {
  private final Nodes nodes;
  private final History history;
  private final Random random;
  private final NetworkFaults network;
  private final Set<TestNode> down = new LinkedHashSet<>();
  private final Set<TestNode> frozen = new LinkedHashSet<>();

  /** The manual has these stop by themselves, which they may do some time after the healing. */
  private final Set<TestNode> hadBadDisk = new LinkedHashSet<>();

  Faults(Nodes nodes, History history, Random random) {
    this.history = history;
    this.nodes = nodes;
    this.random = random;
    network = new NetworkFaults(nodes, random);
  }

  /** What became of a fault. It has no nodes if earlier ones have left it nothing to do. */
  record Struck(Fault fault, List<TestNode> nodes) {}

  Struck cause(Fault fault, TestNode target) {
    return fault == Fault.WIPE ? wipe(target) : new Struck(fault, strike(fault, target));
  }

  private List<TestNode> strike(Fault fault, TestNode target) {
    return switch (fault) {
      case WIPE -> throw new IllegalArgumentException("a wipe may become a kill");
      case POWER_CUT -> cutPower(awake(target, random.nextBoolean() ? 1 : Integer.MAX_VALUE));
      case KILL_ONE -> kill(awake(target, 1));
      case KILL_SEVERAL -> kill(awake(target, random.nextInt(2, nodes.members().size())));
      case KILL_ALL -> kill(nodes.members().stream().filter(TestNode::isRunning).toList());
      case STOP -> stop(awake(target, 1));
      case FREEZE -> freeze(awake(target, random.nextInt(4) == 0 ? 2 : 1));
      case PARTITION -> network.partition(target);
      case PARTIAL_PARTITION -> network.partitionPartly(target);
      case ONE_WAY_PARTITION -> network.partitionOneWay(target);
      case SLOW_LINKS -> network.slow(target);
      case FULL_DISK -> spoil(DiskFault.FULL, target);
      case FAILING_MESSAGE_SYNCS -> spoil(DiskFault.MESSAGE_SYNCS, target);
      case FAILING_METADATA_SYNCS -> spoil(DiskFault.METADATA_SYNCS, target);
    };
  }

  /** Up to so many nodes that run and are not frozen, starting with the target if it is one. */
  private List<TestNode> awake(TestNode target, int count) {
    List<TestNode> candidates = new ArrayList<>(nodes.membersBut(frozen));
    Collections.shuffle(candidates, random);
    candidates.sort(Comparator.comparing(node -> node != target));
    return candidates.stream().filter(TestNode::isRunning).limit(count).toList();
  }

  private Struck wipe(TestNode target) {
    TestNode home = nodes.classicHome();
    TestNode victim = target != home ? target : Nodes.pick(nodes.membersBut(List.of(home)), random);
    victim.kill();
    // It is asked after the kill, when the victim can no longer become a queue's last copy.
    boolean spared = Pace.within(Duration.ofSeconds(5), () -> Replicas.canSpare(home, victim));
    if (spared) {
      victim.wipe();
    }
    startNowOrLater(List.of(victim));
    return new Struck(spared ? Fault.WIPE : Fault.KILL_ONE, List.of(victim));
  }

  /** One that writes nothing, as when it is cut off or starting, is only killed. */
  private List<TestNode> cutPower(List<TestNode> victims) {
    victims.forEach(victim -> DiskFault.POWER_CUT.begin(victim.dataFolder()));
    Pace.within(Duration.ofSeconds(2), () -> victims.stream().noneMatch(TestNode::isRunning));
    victims.forEach(TestNode::kill);
    victims.forEach(victim -> DiskFault.POWER_CUT.end(victim.dataFolder()));
    startNowOrLater(victims);
    return victims;
  }

  private List<TestNode> kill(List<TestNode> victims) {
    victims.stream()
        .map(victim -> CompletableFuture.runAsync(victim::kill, task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    victims.forEach(frozen::remove);
    startNowOrLater(victims);
    return victims;
  }

  private List<TestNode> stop(List<TestNode> victims) {
    victims.forEach(TestNode::stop);
    startNowOrLater(victims);
    return victims;
  }

  private void startNowOrLater(List<TestNode> victims) {
    for (TestNode victim : victims) {
      if (random.nextBoolean()) {
        victim.start();
      } else {
        down.add(victim);
      }
    }
  }

  private List<TestNode> freeze(List<TestNode> candidates) {
    // One with a bad disk could exit just before the signal.
    List<TestNode> victims =
        candidates.stream().filter(node -> !hadBadDisk.contains(node)).toList();
    victims.forEach(TestNode::freeze);
    frozen.addAll(victims);
    return victims;
  }

  /** When all syncs fail at once, every node loses what it had not synced, as in a power cut. */
  private List<TestNode> spoil(DiskFault fault, TestNode target) {
    List<TestNode> victims = random.nextInt(4) == 0 ? nodes.members() : List.of(target);
    victims.forEach(victim -> fault.begin(victim.dataFolder()));
    hadBadDisk.addAll(victims);
    return victims;
  }

  void heal() {
    for (DiskFault fault : DiskFault.values()) {
      hadBadDisk.forEach(node -> fault.end(node.dataFolder()));
    }
    nodes.cluster().heal();
    frozen.forEach(TestNode::thaw);
    down.forEach(TestNode::start);
  }

  /** Does as a service manager would, once the faults are healed. Gives whether it had to. */
  boolean restartStopped() {
    return restartStopped(nodes.members());
  }

  boolean restartStopped(List<TestNode> among) {
    List<TestNode> stopped = among.stream().filter(node -> !node.isRunning()).toList();
    for (TestNode node : stopped) {
      if (!hadBadDisk.remove(node)) {
        throw new IllegalStateException(node + " has stopped by itself; see its log");
      }
      history.add(new Event.StoppedForDisk(node.name(), history.now()));
      node.start();
    }
    return !stopped.isEmpty();
  }
}
