package dev.warren.internal.admin;

import static dev.warren.internal.admin.TestNode.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.BindingRequest;
import dev.warren.admin.v1.DeclareExchangeRequest;
import dev.warren.admin.v1.DeleteQueueRequest;
import dev.warren.admin.v1.Effect;
import dev.warren.admin.v1.Exchange;
import dev.warren.admin.v1.ListMetricsRequest;
import dev.warren.admin.v1.ListMetricsResponse;
import dev.warren.admin.v1.ListOptions;
import dev.warren.admin.v1.ListQueuesRequest;
import dev.warren.admin.v1.ListQueuesResponse;
import dev.warren.admin.v1.NodeServiceGrpc;
import dev.warren.admin.v1.RouteRequest;
import dev.warren.admin.v1.RouteResponse;
import dev.warren.admin.v1.RouteStep;
import dev.warren.admin.v1.RoutingServiceGrpc;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.topology.FieldCodec;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import dev.warren.types.v1.Fields.Table;
import io.grpc.Status.Code;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OperationsTest {
  @TempDir static Path data;
  private static TestNode node;

  @BeforeAll
  static void start() {
    node = TestNode.serving(data);
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @Test
  void aRetryWithTheSameIdGetsTheFirstAnswerAndDoesNothing() {
    String vhost = node.addVhost("retry");
    var declare = TestNode.queue(vhost, "q").toBuilder().setRequestId("once").build();
    WriteResult first = node.topology().declareQueue(declare);
    WriteResult deleted =
        node.topology()
            .deleteQueue(DeleteQueueRequest.newBuilder().setVhost(vhost).setName("q").build())
            .getResult();

    assertThat(first.getEffect()).isEqualTo(Effect.EFFECT_CREATED);
    assertThat(deleted.getIndex()).isGreaterThan(first.getIndex());
    assertThat(node.topology().declareQueue(declare).getEffect()).isEqualTo(Effect.EFFECT_CREATED);
    assertThat(
            node.topology()
                .listQueues(ListQueuesRequest.newBuilder().setVhost(vhost).build())
                .getQueuesList())
        .isEmpty();
  }

  @Test
  void refusalsHaveTheirStatusAndCode() {
    String vhost = node.addVhost("refusals");
    node.topology().declareQueue(TestNode.queue(vhost, "q"));
    var changed = TestNode.queue(vhost, "q").toBuilder();
    changed.getQueueBuilder().setAutoDelete(true);

    assertThat(
            assertRefused(
                Code.NOT_FOUND,
                ErrorCode.NOT_FOUND,
                () -> node.topology().declareQueue(TestNode.queue("nöne", "q"))))
        .contains("'nöne'");
    assertRefused(
        Code.FAILED_PRECONDITION,
        ErrorCode.PRECONDITION_FAILED,
        () -> node.topology().declareQueue(changed.build()));
    assertRefused(Code.ALREADY_EXISTS, ErrorCode.ALREADY_EXISTS, () -> node.addUser("guest", "x"));
    assertRefused(
        Code.INVALID_ARGUMENT,
        ErrorCode.INVALID_ARGUMENT,
        () -> node.topology().bind(BindingRequest.getDefaultInstance()));
  }

  @Test
  void anUnknownOutcomeDiffersFromARefusalAndAFaultShowsNoDetail() {
    assertRefused(
        Code.DEADLINE_EXCEEDED,
        ErrorCode.OUTCOME_UNKNOWN,
        () -> {
          throw Statuses.of(new WarrenException(ErrorCode.OUTCOME_UNKNOWN, "late"));
        });
    assertThat(
            assertRefused(
                Code.INTERNAL,
                ErrorCode.INTERNAL,
                () -> {
                  throw Statuses.of(new IllegalStateException("secret"));
                }))
        .doesNotContain("secret");
    assertThat(Statuses.of(Statuses.invalid("語".repeat(5000))).getStatus().getDescription())
        .hasSizeLessThan(810);
  }

  @Test
  void pagesEndAtTheirCountOrTheirBytesAndMissNothing() {
    String vhost = node.addVhost("pages");
    Table large = FieldCodec.toProto(FieldTable.of("note", FieldValue.of("x".repeat(60_000))));
    List<String> names = IntStream.range(10, 35).mapToObj(i -> "q" + i).toList();
    for (String name : names) {
      var request = TestNode.queue(vhost, name).toBuilder();
      request.getQueueBuilder().setArguments(large);
      node.topology().declareQueue(request.build());
    }

    assertThat(queuePages(vhost, 10))
        .containsExactly(names.subList(0, 10), names.subList(10, 20), names.subList(20, 25));
    assertThat(queuePages(vhost, 0)).containsExactly(names.subList(0, 18), names.subList(18, 25));
    var forged =
        ListQueuesRequest.newBuilder().setOptions(ListOptions.newBuilder().setPageToken("?"));
    assertRefused(
        Code.INVALID_ARGUMENT,
        ErrorCode.INVALID_ARGUMENT,
        () -> node.topology().listQueues(forged.build()));
  }

  @Test
  void routingReadsPropertiesAndExplainsItself() {
    String vhost = node.addVhost("routes");
    node.topology().declareQueue(TestNode.queue(vhost, "q"));
    node.topology()
        .declareExchange(
            DeclareExchangeRequest.newBuilder()
                .setExchange(
                    Exchange.newBuilder().setVhost(vhost).setName("f").setType("amqp-filter"))
                .build());
    FieldTable filter =
        FieldTable.of("routingkey", FieldValue.of("sys.priority > 3"))
            .with("actions", FieldValue.of("SET urgent = TRUE"));
    var binding =
        Binding.newBuilder()
            .setVhost(vhost)
            .setSource("f")
            .setQueue("q")
            .setArguments(FieldCodec.toProto(filter))
            .build();
    node.topology().bind(BindingRequest.newBuilder().setBinding(binding).build());

    RouteResponse hit = route(vhost, FieldTable.of("priority", FieldValue.of(5)));
    RouteResponse miss = route(vhost, FieldTable.of("priority", FieldValue.of(2)));

    assertThat(FieldCodec.fromProto(hit.getCopies(0).getHeaders()))
        .isEqualTo(FieldTable.of("urgent", FieldValue.of(true)));
    assertThat(miss.getCopiesList()).isEmpty();
    RouteStep.Verdict verdict = miss.getExplanation().getSteps(0).getVerdicts(0);
    assertThat(verdict.getBinding()).isEqualTo(binding);
    assertThat(verdict.getReason()).contains("sys.priority", "2");
    assertRefused(
        Code.INVALID_ARGUMENT,
        ErrorCode.INVALID_ARGUMENT,
        () -> route(vhost, FieldTable.of("priority", FieldValue.of("5"))));
    assertRefused(
        Code.INVALID_ARGUMENT,
        ErrorCode.INVALID_ARGUMENT,
        () -> route(vhost, FieldTable.of("colour", FieldValue.of("red"))));
  }

  @Test
  void metricsArePagedInOrder() {
    List<String> tags = List.of("a", "b", "c");
    tags.forEach(tag -> node.meters.counter("test.pages", "tag", tag).increment(2));
    var request = ListMetricsRequest.newBuilder().setNamePrefix("test.");
    var stub = NodeServiceGrpc.newBlockingStub(node.admin());

    request.getOptionsBuilder().setPageSize(2);
    ListMetricsResponse first = stub.listMetrics(request.build());
    request.getOptionsBuilder().setPageToken(first.getPage().getNextPageToken());
    ListMetricsResponse second = stub.listMetrics(request.build());

    assertThat(
            Stream.concat(first.getMetricsList().stream(), second.getMetricsList().stream())
                .map(metric -> metric.getTags().getFields(0).getValue().getText()))
        .isEqualTo(tags);
    assertThat(second.getPage().getNextPageToken()).isEmpty();
    assertThat(FieldCodec.fromProto(second.getMetrics(0).getValues()))
        .isEqualTo(FieldTable.of("count", FieldValue.of(2.0)));
  }

  @Test
  void anOversizedRequestIsRefused() {
    var request =
        RouteRequest.newBuilder()
            .setBody(ByteString.copyFrom(new byte[AdminServer.REQUEST_BYTES_MAX]))
            .build();
    assertThatThrownBy(() -> RoutingServiceGrpc.newBlockingStub(node.admin()).route(request))
        .hasMessageStartingWith("RESOURCE_EXHAUSTED");
  }

  @Test
  void aTakenPortIsNamed() {
    HostPort taken = new HostPort("127.0.0.1", node.server.port());
    assertThatThrownBy(
            () ->
                AdminServer.start(
                    new AdminSettings(taken, null, AdminSettings.PATIENCE, AdminSettings.IDLE_MAX),
                    node.broker,
                    node.traffic,
                    node.membership,
                    node.store,
                    node.token,
                    node.budget,
                    new SimpleMeterRegistry()))
        .isInstanceOf(WarrenException.class)
        .hasMessageContainingAll(taken.toString(), "admin.listener", "in use");
  }

  private static RouteResponse route(String vhost, FieldTable properties) {
    var request = RouteRequest.newBuilder().setVhost(vhost).setExchange("f").setExplain(true);
    return RoutingServiceGrpc.newBlockingStub(node.admin())
        .route(request.setProperties(FieldCodec.toProto(properties)).build());
  }

  private static List<List<String>> queuePages(String vhost, int size) {
    List<List<String>> pages = new ArrayList<>();
    ListOptions.Builder options = ListOptions.newBuilder().setPageSize(size);
    do {
      ListQueuesResponse page =
          node.topology()
              .listQueues(
                  ListQueuesRequest.newBuilder().setVhost(vhost).setOptions(options).build());
      pages.add(page.getQueuesList().stream().map(queue -> queue.getQueue().getName()).toList());
      options.setPageToken(page.getPage().getNextPageToken());
    } while (!options.getPageToken().isEmpty());
    return pages;
  }
}
