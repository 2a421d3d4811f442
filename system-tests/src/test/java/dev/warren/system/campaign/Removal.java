package dev.warren.system.campaign;

import dev.warren.admin.v1.ForgetMemberRequest;
import dev.warren.admin.v1.MembershipServiceGrpc;
import dev.warren.admin.v1.ResetRequest;
import dev.warren.testcluster.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.Random;

/**
 * Drains a node, and then has it forgotten or resets it. It is never forced, and runs on, blank.
 */
final class Removal implements Operation {
  /** A removal waits for the leaver's lease, and a drain for its queues. */
  private static final Duration TIMEOUT = Duration.ofSeconds(12);

  private final Nodes nodes;
  private final TestNode leaver;
  private final boolean resets;

  Removal(Nodes nodes, Random random) {
    this.nodes = nodes;
    leaver = Nodes.pick(nodes.membersBut(List.of(nodes.classicHome())), random);
    resets = random.nextBoolean();
  }

  @Override
  public String kind() {
    return "REMOVAL";
  }

  @Override
  public List<TestNode> subjects() {
    return List.of(leaver);
  }

  @Override
  public boolean attempt(Random random) {
    TestNode stayer = Nodes.pick(nodes.membersBut(subjects()), random);
    if (stayer.isServing() && !Nodes.membersKnownTo(stayer).contains(leaver.name())) {
      return true;
    }
    // A node that is down can be forgotten too.
    boolean drained = Pace.holds(() -> Draining.drain(leaver));
    if (resets && drained) {
      membership(leaver).reset(ResetRequest.getDefaultInstance());
    } else {
      membership(stayer)
          .forgetMember(ForgetMemberRequest.newBuilder().setName(leaver.name()).build());
    }
    return true;
  }

  private static MembershipServiceGrpc.MembershipServiceBlockingStub membership(TestNode node) {
    return MembershipServiceGrpc.newBlockingStub(node.admin()).withDeadlineAfter(TIMEOUT);
  }

  @Override
  public boolean conclude() {
    nodes.discharge(leaver);
    Replicas.grow(nodes);
    return Nodes.status(leaver).getAnsweredBy().getState().equals("blank");
  }
}
