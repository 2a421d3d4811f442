package dev.warren.system.campaign;

import dev.warren.admin.v1.DeclareFeatureFlagRequest;
import dev.warren.admin.v1.EnableFeatureFlagRequest;
import dev.warren.admin.v1.FeatureServiceGrpc;
import dev.warren.testcluster.TestNode;
import java.util.List;
import java.util.Random;

/** Declares a new flag and enables it. The final reading must find it enabled. */
final class FlagChange implements Operation {
  private final Nodes nodes;
  private final History history;
  private final long start;
  private final String name;

  FlagChange(Nodes nodes, History history) {
    this.nodes = nodes;
    this.history = history;
    start = history.now();
    name = Keys.FLAG + start;
  }

  @Override
  public String kind() {
    return "FLAG";
  }

  @Override
  public List<TestNode> subjects() {
    return List.of();
  }

  @Override
  public int failures() {
    return 0;
  }

  @Override
  public boolean attempt(Random random) {
    Calls.stub(nodes.any(random), FeatureServiceGrpc::newBlockingStub)
        .declareFeatureFlag(DeclareFeatureFlagRequest.newBuilder().setName(name).build());
    TestNode node = nodes.any(random);
    Calls.stub(node, FeatureServiceGrpc::newBlockingStub)
        .enableFeatureFlag(EnableFeatureFlagRequest.newBuilder().setName(name).build());
    history.add(
        new Event.Call(
            node.name(),
            Event.Api.GRPC,
            name,
            Cell.Action.SET,
            "enabled",
            Cell.DONE,
            start,
            history.now()));
    return true;
  }
}
