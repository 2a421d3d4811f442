package dev.warren.internal.admin;

import static java.util.Objects.requireNonNull;

import dev.warren.admin.v1.GetNodeStatusRequest;
import dev.warren.admin.v1.ListMetricsRequest;
import dev.warren.admin.v1.ListMetricsResponse;
import dev.warren.admin.v1.LocateTokenRequest;
import dev.warren.admin.v1.LocateTokenResponse;
import dev.warren.admin.v1.NodeServiceGrpc;
import dev.warren.admin.v1.NodeStatus;
import dev.warren.admin.v1.SetAlarmLimitsRequest;
import dev.warren.admin.v1.SetAlarmLimitsResponse;
import dev.warren.admin.v1.SetLogLevelRequest;
import dev.warren.admin.v1.SetLogLevelResponse;
import dev.warren.admin.v1.Totals;
import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.Logins;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.traffic.Loads;
import dev.warren.internal.broker.traffic.Logs;
import dev.warren.internal.broker.traffic.Traffic;
import dev.warren.internal.common.Release;
import dev.warren.internal.membership.Membership;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.topology.Topology;
import io.grpc.stub.StreamObserver;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Serves node.proto. */
final class NodeEndpoint extends NodeServiceGrpc.NodeServiceImplBase {
  private final Calls calls;
  private final Logins logins;
  private final Loads loads;
  private final Logs logs;
  private final Membership membership;
  private final MetadataStore store;
  private final AdminToken token;
  private final MeterRegistry meters;
  private final long startNanos = System.nanoTime();

  NodeEndpoint(
      Calls calls,
      Logins logins,
      Traffic traffic,
      Membership membership,
      MetadataStore store,
      AdminToken token,
      MeterRegistry meters) {
    loads = traffic.loads();
    logs = traffic.logs();
    this.calls = calls;
    this.logins = logins;
    this.membership = membership;
    this.store = store;
    this.token = token;
    this.meters = meters;
  }

  @Override
  public void getNodeStatus(GetNodeStatusRequest request, StreamObserver<NodeStatus> client) {
    calls.answer(
        client,
        call ->
            monitoredView(call)
                .thenApply(
                    view ->
                        status(view)
                            .setLoad(ToApi.load(loads.ofThisNode(call)))
                            .addAllAlarms(ToApi.alarms(loads.alarms(call)))),
        NodeStatus.Builder::build);
  }

  @Override
  public void setAlarmLimits(
      SetAlarmLimitsRequest request, StreamObserver<SetAlarmLimitsResponse> client) {
    calls.answer(
        client,
        call -> {
          List<String> warnings =
              loads.setAlarmLimits(
                  call,
                  request.hasMemory() ? FromApi.amount(request.getMemory()) : null,
                  request.hasDiskFree() ? FromApi.amount(request.getDiskFree()) : null);
          return CompletableFuture.completedFuture(
              SetAlarmLimitsResponse.newBuilder()
                  .addAllWarnings(warnings)
                  .setLoad(ToApi.load(loads.ofThisNode(call))));
        },
        SetAlarmLimitsResponse.Builder::build);
  }

  @Override
  public void setLogLevel(SetLogLevelRequest request, StreamObserver<SetLogLevelResponse> client) {
    calls.answer(
        client,
        call -> CompletableFuture.completedFuture(logs.setLevel(call, request.getLevel())),
        level ->
            SetLogLevelResponse.newBuilder()
                .setNode(membership.nodeName())
                .setLevel(level.word())
                .build());
  }

  @Override
  public void listMetrics(ListMetricsRequest request, StreamObserver<ListMetricsResponse> client) {
    calls.answer(
        client, this::monitoredView, view -> MetricPages.read(meters, request, view.index()));
  }

  @Override
  public void locateToken(LocateTokenRequest request, StreamObserver<LocateTokenResponse> client) {
    Origin origin = requireNonNull(Gate.ORIGIN.get());
    Calls.reply(
        client,
        () -> CompletableFuture.completedFuture(token.locate(request.getChallenge(), origin)));
  }

  private CompletableFuture<StoreView> monitoredView(Call call) {
    logins.guard(call.caller()).require(Tag.MONITORING);
    return CompletableFuture.completedFuture(store.localView());
  }

  private NodeStatus.Builder status(StoreView view) {
    Topology topology = Topology.of(view);
    Runtime runtime = Runtime.getRuntime();
    return NodeStatus.newBuilder()
        .setMember(ToApi.member(membership.self()).toBuilder().setVersion(Release.version()))
        .setPid(ProcessHandle.current().pid())
        .setUptimeSeconds(Duration.ofNanos(System.nanoTime() - startNanos).toSeconds())
        .setRuntime(System.getProperty("java.vm.name") + " " + Runtime.version())
        .setHeapUsedBytes(runtime.totalMemory() - runtime.freeMemory())
        .setHeapMaxBytes(runtime.maxMemory())
        .setDataDirectory(token.dataFolder().toString())
        .setDiskFreeBytes(token.dataFolder().toFile().getUsableSpace())
        .setTotals(
            Totals.newBuilder()
                .setVhosts(topology.vhosts().size())
                .setUsers(topology.users().size())
                .setExchanges(topology.exchanges().size())
                .setQueues(topology.queues().size())
                .setBindings(topology.bindings().all().size()));
  }
}
