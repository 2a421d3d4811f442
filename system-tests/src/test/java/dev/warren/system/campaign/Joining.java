package dev.warren.system.campaign;

import dev.warren.admin.v1.JoinClusterRequest;
import dev.warren.admin.v1.MembershipServiceGrpc;
import dev.warren.testcluster.TestNode;
import java.util.List;
import java.util.Random;

/** Adds a node: a new one by its seeds, or one that was removed by {@code join_cluster}. */
final class Joining implements Operation {
  private final Nodes nodes;
  private final TestNode joiner;
  private final boolean bySeeds;

  Joining(Nodes nodes) {
    this.nodes = nodes;
    joiner = nodes.enlist();
    bySeeds = !joiner.isRunning();
    if (bySeeds) {
      joiner.start();
      // So that the faults meet the join, and not the start of its JVM.
      Pace.within(Nodes.START_TIMEOUT, () -> Nodes.isAlive(joiner));
    }
  }

  @Override
  public String kind() {
    return "JOIN";
  }

  @Override
  public List<TestNode> subjects() {
    return List.of(joiner);
  }

  @Override
  public int failures() {
    return 0;
  }

  @Override
  public boolean attempt(Random random) {
    if (!bySeeds) {
      TestNode member = Nodes.pick(nodes.membersBut(subjects()), random);
      Calls.stub(joiner, MembershipServiceGrpc::newBlockingStub)
          .joinCluster(JoinClusterRequest.newBuilder().setMember(member.clusterAddress()).build());
    }
    return joiner.isServing();
  }

  @Override
  public boolean conclude() {
    Replicas.grow(nodes);
    return true;
  }
}
