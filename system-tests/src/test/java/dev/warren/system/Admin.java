package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.BindingRequest;
import dev.warren.admin.v1.ClusterServiceGrpc;
import dev.warren.admin.v1.ClusterStatus;
import dev.warren.admin.v1.DeclareExchangeRequest;
import dev.warren.admin.v1.DeclareQueueRequest;
import dev.warren.admin.v1.Exchange;
import dev.warren.admin.v1.GetClusterStatusRequest;
import dev.warren.admin.v1.ListMetricsRequest;
import dev.warren.admin.v1.ListOptions;
import dev.warren.admin.v1.ListQueuesRequest;
import dev.warren.admin.v1.ListQueuesResponse;
import dev.warren.admin.v1.NodeServiceGrpc;
import dev.warren.admin.v1.Queue;
import dev.warren.admin.v1.RouteRequest;
import dev.warren.admin.v1.RouteResponse;
import dev.warren.admin.v1.RoutingServiceGrpc;
import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.admin.v1.WriteResult;
import dev.warren.testcluster.TestNode;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The gRPC calls that most tests need, in the default vhost. */
record Admin(TestNode node, Duration timeout) {
  static Admin of(TestNode node) {
    return new Admin(node, Duration.ofSeconds(60));
  }

  Admin within(Duration shorter) {
    return new Admin(node, shorter);
  }

  TopologyServiceGrpc.TopologyServiceBlockingStub topology() {
    return TopologyServiceGrpc.newBlockingStub(node.admin()).withDeadlineAfter(timeout);
  }

  ClusterServiceGrpc.ClusterServiceBlockingStub cluster() {
    return ClusterServiceGrpc.newBlockingStub(node.admin()).withDeadlineAfter(timeout);
  }

  ClusterStatus status() {
    return cluster().getClusterStatus(GetClusterStatusRequest.getDefaultInstance());
  }

  WriteResult declareQueue(String name) {
    return declareQueue(name, "");
  }

  WriteResult declareQueue(String name, String requestId) {
    return topology()
        .declareQueue(
            DeclareQueueRequest.newBuilder()
                .setRequestId(requestId)
                .setQueue(Queue.newBuilder().setVhost("/").setName(name).setDurable(true))
                .build());
  }

  WriteResult declareExchange(String name, String type) {
    return topology()
        .declareExchange(
            DeclareExchangeRequest.newBuilder()
                .setExchange(
                    Exchange.newBuilder()
                        .setVhost("/")
                        .setName(name)
                        .setType(type)
                        .setDurable(true))
                .build());
  }

  WriteResult bind(String exchange, String queue, String key) {
    return topology().bind(binding(exchange, queue, key));
  }

  WriteResult unbind(String exchange, String queue, String key) {
    return topology().unbind(binding(exchange, queue, key));
  }

  private static BindingRequest binding(String exchange, String queue, String key) {
    return BindingRequest.newBuilder()
        .setBinding(
            Binding.newBuilder()
                .setVhost("/")
                .setSource(exchange)
                .setQueue(queue)
                .setRoutingKey(key))
        .build();
  }

  /** The queues that a message would reach, by name. */
  List<String> route(String exchange, String key) {
    return RoutingServiceGrpc.newBlockingStub(node.admin())
        .withDeadlineAfter(timeout)
        .route(
            RouteRequest.newBuilder()
                .setVhost("/")
                .setExchange(exchange)
                .setRoutingKey(key)
                .build())
        .getCopiesList()
        .stream()
        .map(RouteResponse.Copy::getQueue)
        .sorted()
        .toList();
  }

  List<String> queues() {
    return queues(false);
  }

  List<String> queues(boolean local) {
    List<String> names = new ArrayList<>();
    String token = "";
    do {
      ListQueuesResponse page =
          topology()
              .listQueues(
                  ListQueuesRequest.newBuilder()
                      .setOptions(ListOptions.newBuilder().setLocal(local).setPageToken(token))
                      .build());
      page.getQueuesList().forEach(queue -> names.add(queue.getQueue().getName()));
      token = page.getPage().getNextPageToken();
    } while (!token.isEmpty());
    return names;
  }

  /** The count of a counter. */
  double count(String meter) {
    var value =
        NodeServiceGrpc.newBlockingStub(node.admin())
            .listMetrics(ListMetricsRequest.newBuilder().setNamePrefix(meter).build())
            .getMetrics(0)
            .getValues()
            .getFields(0)
            .getValue();
    return value.hasReal() ? value.getReal() : (double) value.getInteger();
  }

  static StatusRuntimeException failureOf(Runnable call) {
    StatusRuntimeException failure = catchThrowableOfType(StatusRuntimeException.class, call::run);
    assertThat(failure).as("the call's failure").isNotNull();
    return failure;
  }
}
