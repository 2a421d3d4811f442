package dev.warren.system.campaign;

import dev.warren.admin.v1.DrainRequest;
import dev.warren.admin.v1.MembershipServiceGrpc;
import dev.warren.admin.v1.ReviveRequest;
import dev.warren.testcluster.TestNode;
import java.util.List;
import java.util.Random;

/** Drains a node, and revives it when the others have shown that they serve without it. */
record Draining(TestNode node) implements Operation {
  static boolean drain(TestNode node) {
    Calls.stub(node, MembershipServiceGrpc::newBlockingStub)
        .drain(DrainRequest.getDefaultInstance());
    return true;
  }

  @Override
  public String kind() {
    return "DRAIN";
  }

  @Override
  public List<TestNode> subjects() {
    return List.of(node);
  }

  @Override
  public boolean attempt(Random random) {
    return drain(node);
  }

  @Override
  public boolean conclude() {
    Calls.stub(node, MembershipServiceGrpc::newBlockingStub)
        .revive(ReviveRequest.getDefaultInstance());
    return true;
  }
}
