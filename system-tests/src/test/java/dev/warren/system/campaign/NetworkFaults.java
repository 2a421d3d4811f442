package dev.warren.system.campaign;

import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Cuts and slows links around a node. Each method gives the nodes that are worst off. */
final class NetworkFaults {
  private final Nodes nodes;
  private final TestCluster cluster;
  private final Random random;

  NetworkFaults(Nodes nodes, Random random) {
    this.nodes = nodes;
    this.random = random;
    cluster = nodes.cluster();
  }

  List<TestNode> partition(TestNode target) {
    List<TestNode> side = new ArrayList<>(List.of(target));
    side.addAll(others(target).subList(0, random.nextInt(nodes.members().size() / 2)));
    cluster.partition(side.toArray(TestNode[]::new));
    return side;
  }

  List<TestNode> partitionPartly(TestNode target) {
    List<TestNode> others = others(target);
    if (others.size() > 2 && random.nextBoolean()) {
      others.add(target);
      return leaveOnlyRing(others);
    }
    others.subList(0, random.nextInt(1, others.size())).forEach(other -> sever(target, other));
    return List.of(target);
  }

  /** Every node still reaches a majority, and no two the same one. */
  private List<TestNode> leaveOnlyRing(List<TestNode> ring) {
    for (int from = 0; from < ring.size(); from++) {
      for (int step = 2; step < ring.size() - 1; step++) {
        cluster.cut(ring.get(from), ring.get((from + step) % ring.size()));
      }
    }
    return ring;
  }

  List<TestNode> partitionOneWay(TestNode target) {
    List<TestNode> others = others(target);
    boolean mute = random.nextBoolean();
    for (TestNode other : others.subList(0, random.nextBoolean() ? 1 : others.size())) {
      cluster.cut(mute ? target : other, mute ? other : target);
    }
    return List.of(target);
  }

  List<TestNode> slow(TestNode target) {
    for (TestNode other : others(target)) {
      cluster.delay(target, other, Duration.ofMillis(random.nextInt(20, 600)));
      cluster.delay(other, target, Duration.ofMillis(random.nextInt(20, 600)));
    }
    return List.of(target);
  }

  private void sever(TestNode one, TestNode other) {
    cluster.cut(one, other);
    cluster.cut(other, one);
  }

  private List<TestNode> others(TestNode target) {
    List<TestNode> others = new ArrayList<>(nodes.membersBut(List.of(target)));
    Collections.shuffle(others, random);
    return others;
  }
}
