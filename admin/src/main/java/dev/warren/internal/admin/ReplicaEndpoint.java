package dev.warren.internal.admin;

import dev.warren.admin.v1.ChangeReplicaRequest;
import dev.warren.admin.v1.ChangeReplicaResponse;
import dev.warren.admin.v1.ChangeReplicasRequest;
import dev.warren.admin.v1.ChangeReplicasResponse;
import dev.warren.admin.v1.GetReplicasRequest;
import dev.warren.admin.v1.GetReplicasResponse;
import dev.warren.admin.v1.ListCriticalQueuesRequest;
import dev.warren.admin.v1.ListCriticalQueuesResponse;
import dev.warren.admin.v1.ListCriticalQueuesResponse.CriticalQueue;
import dev.warren.admin.v1.ReplicaServiceGrpc;
import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.Logins;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.replicas.ReplicaControl;
import dev.warren.internal.queues.replication.ReplicaSet;
import dev.warren.model.WarrenException;
import io.grpc.stub.StreamObserver;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Serves replicas.proto. */
final class ReplicaEndpoint extends ReplicaServiceGrpc.ReplicaServiceImplBase {
  private static final int RESULTS_MAX = 10_000;
  private static final int RESULT_BYTES_MAX = 2 * Calls.PART_BYTES;

  private final Calls calls;
  private final Logins logins;
  private final ReplicaControl control;

  ReplicaEndpoint(Calls calls, Logins logins, ReplicaControl control) {
    this.logins = logins;
    this.calls = calls;
    this.control = control;
  }

  @Override
  public void getReplicas(GetReplicasRequest request, StreamObserver<GetReplicasResponse> client) {
    calls.answer(
        client,
        call -> control.status(call, request.getVhost(), request.getQueue()),
        ReplicaEndpoint::replicas);
  }

  private static GetReplicasResponse replicas(ReplicaControl.Status status) {
    ReplicaSet record = status.record();
    var response =
        GetReplicasResponse.newBuilder().setEpoch(record.epoch()).setQuorum(record.quorum());
    for (ReplicaControl.Member member : status.members()) {
      var replica =
          response
              .addReplicasBuilder()
              .setNode(member.node())
              .setState(member.state())
              .setInSync(record.inSync().contains(member.node()))
              .setCounted(record.counted().contains(member.node()));
      if (member.missing() != null) {
        replica.setMissing(member.missing());
      }
    }
    return response.build();
  }

  @Override
  public void changeReplica(
      ChangeReplicaRequest request, StreamObserver<ChangeReplicaResponse> client) {
    String vhost = request.getVhost();
    String queue = request.getQueue();
    String node = request.getNode();
    calls.answer(
        client,
        call ->
            switch (request.getAction()) {
              case ACTION_ADD -> control.add(call, vhost, queue, node);
              case ACTION_DELETE -> control.delete(call, vhost, queue, node);
              case ACTION_LEAD -> control.lead(call, vhost, queue, node);
              case ACTION_FORCE_LEAD ->
                  control.forceLead(call, vhost, queue, node, request.getAcceptLoss());
              case ACTION_UNSPECIFIED, UNRECOGNIZED -> throw unknownAction(call);
            },
        outcomes -> changed(outcomes.get(0)));
  }

  private static ChangeReplicaResponse changed(ReplicaControl.Outcome outcome) {
    return ChangeReplicaResponse.newBuilder()
        .setLeader(outcome.queue().placement().node())
        .setReplicas(outcome.queue().placement().nodes().size())
        .build();
  }

  @Override
  public void changeReplicas(
      ChangeReplicasRequest request, StreamObserver<ChangeReplicasResponse> client) {
    var selection =
        new ReplicaControl.Selection(
            request.getVhostPattern(), request.getQueuePattern(), request.getType());
    calls.answer(
        client,
        call ->
            switch (request.getAction()) {
              case ACTION_GROW -> control.grow(call, selection, request.getNode(), false);
              case ACTION_GROW_EVEN -> control.grow(call, selection, request.getNode(), true);
              case ACTION_SHRINK -> control.shrink(call, selection, request.getNode());
              case ACTION_REBALANCE -> control.rebalance(call, selection);
              case ACTION_UNSPECIFIED, UNRECOGNIZED -> throw unknownAction(call);
            },
        ReplicaEndpoint::results);
  }

  @Override
  public void listCriticalQueues(
      ListCriticalQueuesRequest request, StreamObserver<ListCriticalQueuesResponse> client) {
    calls.answer(
        client, call -> control.critical(call, request.getNode()), ReplicaEndpoint::criticalQueues);
  }

  private static ListCriticalQueuesResponse criticalQueues(List<ReplicaControl.Outcome> outcomes) {
    Iterator<ReplicaControl.Outcome> first = outcomes.stream().limit(RESULTS_MAX).iterator();
    return ListCriticalQueuesResponse.newBuilder()
        .setTotal(outcomes.size())
        .addAllQueues(Calls.part(first, ReplicaEndpoint::criticalQueue, RESULT_BYTES_MAX))
        .build();
  }

  private static CriticalQueue criticalQueue(ReplicaControl.Outcome outcome) {
    return CriticalQueue.newBuilder()
        .setVhost(outcome.queue().vhost())
        .setQueue(outcome.queue().name())
        .setLeader(outcome.queue().placement().node())
        .setReplicas(outcome.queue().placement().nodes().size())
        .build();
  }

  private WarrenException unknownAction(Call call) {
    logins.guard(call.caller()).require(Tag.ADMINISTRATOR);
    return Statuses.invalid("the request names no known action");
  }

  private static ChangeReplicasResponse results(List<ReplicaControl.Outcome> outcomes) {
    Iterator<ReplicaControl.Outcome> first =
        outcomes.stream()
            .sorted(Comparator.comparing(outcome -> outcome.refusal() == null))
            .limit(RESULTS_MAX)
            .iterator();
    Map<String, Integer> leaders = new TreeMap<>();
    outcomes.forEach(outcome -> leaders.merge(outcome.queue().placement().node(), 1, Integer::sum));
    return ChangeReplicasResponse.newBuilder()
        .setTotal(outcomes.size())
        .putAllLeaders(leaders)
        .addAllResults(Calls.part(first, ReplicaEndpoint::result, RESULT_BYTES_MAX))
        .build();
  }

  private static ChangeReplicasResponse.Result result(ReplicaControl.Outcome outcome) {
    return ChangeReplicasResponse.Result.newBuilder()
        .setVhost(outcome.queue().vhost())
        .setQueue(outcome.queue().name())
        .setLeader(outcome.queue().placement().node())
        .setReplicas(outcome.queue().placement().nodes().size())
        .setRefusal(outcome.refusal() == null ? "" : outcome.refusal().getMessage())
        .build();
  }
}
