package dev.warren.system.campaign;

import dev.warren.admin.v1.ChangeReplicaRequest;
import dev.warren.admin.v1.MembershipServiceGrpc;
import dev.warren.admin.v1.TransferLeadershipRequest;
import dev.warren.testcluster.TestNode;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Random;

/** Asks for another leader of each queue and of the store. A refusal is as good as a move. */
record LeaderMoves(Nodes nodes) implements Operation {
  @Override
  public String kind() {
    return "MOVE_LEADERS";
  }

  @Override
  public List<TestNode> subjects() {
    return List.of();
  }

  @Override
  public boolean attempt(Random random) {
    TestNode asked = nodes.any(random);
    for (TestQueue queue : TestQueue.replicated()) {
      String successor = Nodes.pick(Replicas.of(asked, queue), random).getNode();
      unlessRefused(
          () -> Replicas.change(asked, queue, ChangeReplicaRequest.Action.ACTION_LEAD, successor));
    }
    unlessRefused(
        () ->
            Calls.stub(asked, MembershipServiceGrpc::newBlockingStub)
                .transferLeadership(TransferLeadershipRequest.getDefaultInstance()));
    return true;
  }

  private static void unlessRefused(Runnable call) {
    try {
      call.run();
    } catch (StatusRuntimeException failure) {
      if (!Calls.errorCode(failure).equals("PRECONDITION_FAILED")) {
        throw failure;
      }
    }
  }
}
