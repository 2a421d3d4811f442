package dev.warren.internal.admin;

import dev.warren.admin.v1.ClusterServiceGrpc;
import dev.warren.admin.v1.ClusterStatus;
import dev.warren.admin.v1.GetClusterStatusRequest;
import dev.warren.internal.broker.Broker;
import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.traffic.Loads;
import dev.warren.internal.membership.Membership;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;

/** Serves cluster.proto. */
final class ClusterEndpoint extends ClusterServiceGrpc.ClusterServiceImplBase {
  private final Calls calls;
  private final Broker broker;
  private final Loads loads;
  private final Membership membership;

  ClusterEndpoint(Calls calls, Broker broker, Loads loads, Membership membership) {
    this.loads = loads;
    this.calls = calls;
    this.broker = broker;
    this.membership = membership;
  }

  @Override
  public void getClusterStatus(
      GetClusterStatusRequest request, StreamObserver<ClusterStatus> client) {
    calls.answer(client, this::status, ClusterStatus.Builder::build);
  }

  private CompletableFuture<ClusterStatus.Builder> status(Call call) {
    broker.logins().guard(call.caller()).require(Tag.MONITORING);
    return membership
        .status()
        .thenCombine(
            broker.parameters().clusterName(call),
            (status, name) ->
                ClusterStatus.newBuilder()
                    .setClusterId(status.clusterId())
                    .setClusterName(name.orElse(""))
                    .setAnsweredBy(ToApi.member(status.self()))
                    .setLeader(status.leader())
                    .setTerm(status.term())
                    .setQuorumCritical(status.isSelfQuorumCritical())
                    .addAllMembers(status.members().stream().map(ToApi::member).toList()))
        .thenCombine(
            loads.ofAllNodes(call),
            (status, nodes) ->
                status
                    .addAllAlarms(ToApi.alarms(loads.alarms(call)))
                    .addAllLoads(nodes.page().map(ToApi::load).items()));
  }
}
