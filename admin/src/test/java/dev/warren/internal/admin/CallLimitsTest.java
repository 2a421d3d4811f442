package dev.warren.internal.admin;

import static dev.warren.internal.admin.TestNode.assertRefused;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import com.google.protobuf.BytesValue;
import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.BindingRequest;
import dev.warren.admin.v1.ClearGlobalParameterRequest;
import dev.warren.admin.v1.DeclareExchangeRequest;
import dev.warren.admin.v1.DefinitionsServiceGrpc;
import dev.warren.admin.v1.Exchange;
import dev.warren.admin.v1.ExportRequest;
import dev.warren.admin.v1.GetMessagesRequest;
import dev.warren.admin.v1.GlobalParameter;
import dev.warren.admin.v1.ImportOptions;
import dev.warren.admin.v1.ImportRequest;
import dev.warren.admin.v1.ListGlobalParametersRequest;
import dev.warren.admin.v1.ListVhostsRequest;
import dev.warren.admin.v1.MessageServiceGrpc;
import dev.warren.admin.v1.ParameterServiceGrpc;
import dev.warren.admin.v1.RouteRequest;
import dev.warren.admin.v1.RoutingServiceGrpc;
import dev.warren.admin.v1.SetGlobalParameterRequest;
import dev.warren.admin.v1.VhostServiceGrpc;
import dev.warren.internal.admin.room.Room;
import dev.warren.internal.topology.FieldCodec;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.types.v1.Fields;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status.Code;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The limits on calls that the tests of their own services do not reach. */
class CallLimitsTest {
  @TempDir static Path data;
  private static TestNode node;

  private final List<ManagedChannel> connections = new ArrayList<>();

  @BeforeAll
  static void start() {
    node = TestNode.serving(data, Duration.ofSeconds(2), AdminSettings.IDLE_MAX);
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @AfterEach
  void allRoomIsGivenBack() {
    connections.forEach(ManagedChannel::shutdownNow);
    await().until(() -> node.budget.room().heldBytes() == 0);
  }

  /** Opens calls whose answers stay with the node. */
  private <Q, R> void leaveUnread(int count, MethodDescriptor<Q, R> method, Q request) {
    for (int i = 0; i < count; i++) {
      if (i % 256 == 0) {
        connections.add(
            NettyChannelBuilder.forAddress(node.address())
                .usePlaintext()
                .flowControlWindow(1)
                .build());
      }
      ClientCall<Q, R> call =
          node.admin(connections.get(connections.size() - 1)).newCall(method, CallOptions.DEFAULT);
      call.start(new ClientCall.Listener<>() {}, new Metadata());
      call.sendMessage(request);
      call.halfClose();
    }
  }

  private void assertFull(String kind, int max, ThrowingCallable oneMore) {
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> node.openCalls(kind.replace(' ', '_')) == max);
    assertThat(assertRefused(Code.RESOURCE_EXHAUSTED, ErrorCode.LIMIT_REACHED, oneMore))
        .contains(max + " " + kind + " open already");
  }

  @Test
  void openCallsAreLimitedForEachKindOfCaller() {
    var vhosts = ListVhostsRequest.getDefaultInstance();
    var health = HealthCheckRequest.getDefaultInstance();
    leaveUnread(Gate.CALLS_MAX, VhostServiceGrpc.getListVhostsMethod(), vhosts);
    leaveUnread(Gate.ANONYMOUS_CALLS_MAX, HealthGrpc.getWatchMethod(), health);
    leaveUnread(
        Gate.EXPORTS_MAX,
        DefinitionsServiceGrpc.getExportDefinitionsMethod(),
        ExportRequest.getDefaultInstance());

    assertFull(
        "token calls",
        Gate.CALLS_MAX,
        () -> VhostServiceGrpc.newBlockingStub(node.admin()).listVhosts(vhosts));
    assertFull(
        "anonymous local calls",
        Gate.ANONYMOUS_CALLS_MAX,
        () -> HealthGrpc.newBlockingStub(node.anonymous).check(health));
    assertFull(
        "exports",
        Gate.EXPORTS_MAX,
        () ->
            DefinitionsServiceGrpc.newBlockingStub(node.admin())
                .exportDefinitions(ExportRequest.getDefaultInstance())
                .next());
    assertThat(
            VhostServiceGrpc.newBlockingStub(node.user("guest", "guest"))
                .listVhosts(vhosts)
                .getVhostsList())
        .isNotEmpty();
  }

  @Test
  void anUploadThatStallsIsEndedAndALargeAnswerThatWaitsCostsItsConnection() throws Exception {
    var parameter =
        GlobalParameter.newBuilder()
            .setName("large")
            .setValue(Fields.Value.newBuilder().setText("x".repeat(2 * Room.SMALL_BYTES)));
    ParameterServiceGrpc.newBlockingStub(node.admin())
        .setGlobalParameter(SetGlobalParameterRequest.newBuilder().setParameter(parameter).build());
    leaveUnread(
        1,
        ParameterServiceGrpc.getListGlobalParametersMethod(),
        ListGlobalParametersRequest.getDefaultInstance());
    await().until(() -> node.budget.room().heldBytes() > 2 * Room.SMALL_BYTES);
    var upload = DefinitionsServiceGrpc.newBlockingV2Stub(node.admin()).importDefinitions();
    upload.write(ImportRequest.newBuilder().setOptions(ImportOptions.getDefaultInstance()).build());

    assertThat(assertRefused(Code.UNAVAILABLE, ErrorCode.UNAVAILABLE, upload::read))
        .contains("no more of the request has come for 2 s");
    await().until(() -> node.budget.room().heldBytes() == 0 && node.openCalls("imports") == 0);
    ParameterServiceGrpc.newBlockingStub(node.admin())
        .clearGlobalParameter(ClearGlobalParameterRequest.newBuilder().setName("large").build());
  }

  @Test
  void callsRefusedBeforeTheyHaveArrivedDoNotUseUpTheirConnection() {
    var route =
        RouteRequest.newBuilder()
            .setVhost("/")
            .setBody(ByteString.copyFrom(new byte[4 * CallRoom.WINDOW_BYTES]))
            .build();
    ManagedChannel connection =
        NettyChannelBuilder.forAddress(node.address()).usePlaintext().build();
    connections.add(connection);
    var stranger = RoutingServiceGrpc.newBlockingStub(connection).withDeadlineAfter(1, MINUTES);

    for (int i = 0; i <= AdminServer.CALLS_PER_CONNECTION_MAX; i++) {
      assertRefused(Code.UNAUTHENTICATED, ErrorCode.UNAUTHENTICATED, () -> stranger.route(route));
    }

    assertThat(
            RoutingServiceGrpc.newBlockingStub(node.admin(connection)).route(route).getCopiesList())
        .isEmpty();
  }

  @Test
  void aCompressedRequestIsServed() {
    var route =
        RouteRequest.newBuilder().setVhost("/").setBody(ByteString.copyFrom(new byte[1 << 20]));

    assertThat(
            RoutingServiceGrpc.newBlockingStub(node.admin())
                .withCompression("gzip")
                .route(route.build())
                .getCopiesList())
        .isEmpty();
  }

  @Test
  void bytesThatAreNoRequestAreRefusedAsSuch() {
    var raw =
        HealthGrpc.getCheckMethod().toBuilder(
                ProtoUtils.marshaller(BytesValue.getDefaultInstance()),
                HealthGrpc.getCheckMethod().getResponseMarshaller())
            .build();
    var notText = BytesValue.of(ByteString.copyFrom(new byte[] {-1}));

    assertThat(
            assertRefused(
                Code.INVALID_ARGUMENT,
                ErrorCode.INVALID_ARGUMENT,
                () ->
                    ClientCalls.blockingUnaryCall(
                        node.anonymous, raw, CallOptions.DEFAULT, notText)))
        .contains("cannot be read", "UTF-8");
  }

  @Test
  void headersGetsAndRoutesPastTheirLimitsAreRefused() {
    assertThatThrownBy(
            () ->
                VhostServiceGrpc.newBlockingStub(node.user("guest", "x".repeat(16 << 10)))
                    .listVhosts(ListVhostsRequest.getDefaultInstance()))
        .hasStackTraceContaining("16384");

    var get = GetMessagesRequest.newBuilder().setVhost("/").setQueue("q").setCount(1001);
    assertThat(
            assertRefused(
                Code.INVALID_ARGUMENT,
                ErrorCode.INVALID_ARGUMENT,
                () -> MessageServiceGrpc.newBlockingStub(node.admin()).getMessages(get.build())))
        .contains("from 1 to 1000");

    node.topology().declareQueue(TestNode.queue("/", "q"));
    node.topology()
        .declareExchange(
            DeclareExchangeRequest.newBuilder()
                .setExchange(
                    Exchange.newBuilder().setVhost("/").setName("f").setType("amqp-filter"))
                .build());
    for (int i = 0; i < 40; i++) {
      var arguments =
          FieldTable.of("routingkey", FieldValue.of("TRUE"))
              .with("actions", FieldValue.of("SET copy = " + i));
      var binding =
          Binding.newBuilder()
              .setVhost("/")
              .setSource("f")
              .setQueue("q")
              .setArguments(FieldCodec.toProto(arguments));
      node.topology().bind(BindingRequest.newBuilder().setBinding(binding).build());
    }
    var route =
        RouteRequest.newBuilder()
            .setVhost("/")
            .setExchange("f")
            .setHeaders(
                FieldCodec.toProto(FieldTable.of("a", FieldValue.of("x".repeat(1_900_000)))));
    assertThat(
            assertRefused(
                Code.RESOURCE_EXHAUSTED,
                ErrorCode.LIMIT_REACHED,
                () -> RoutingServiceGrpc.newBlockingStub(node.admin()).route(route.build())))
        .contains("40 copies take more than");
  }
}
