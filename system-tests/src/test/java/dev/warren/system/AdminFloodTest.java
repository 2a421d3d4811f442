package dev.warren.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.MessageProperties;
import dev.warren.admin.v1.ClientServiceGrpc;
import dev.warren.admin.v1.DefinitionsServiceGrpc;
import dev.warren.admin.v1.ExportRequest;
import dev.warren.admin.v1.GetMessagesRequest;
import dev.warren.admin.v1.GetNodeStatusRequest;
import dev.warren.admin.v1.GlobalParameter;
import dev.warren.admin.v1.ImportOptions;
import dev.warren.admin.v1.ImportRequest;
import dev.warren.admin.v1.ListClientsRequest;
import dev.warren.admin.v1.ListMetricsRequest;
import dev.warren.admin.v1.ListOptions;
import dev.warren.admin.v1.ListQueuesRequest;
import dev.warren.admin.v1.ListVhostsRequest;
import dev.warren.admin.v1.MessageServiceGrpc;
import dev.warren.admin.v1.NodeServiceGrpc;
import dev.warren.admin.v1.NodeStatus;
import dev.warren.admin.v1.ParameterServiceGrpc;
import dev.warren.admin.v1.RouteRequest;
import dev.warren.admin.v1.RoutingServiceGrpc;
import dev.warren.admin.v1.SetGlobalParameterRequest;
import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.admin.v1.VhostServiceGrpc;
import dev.warren.admin.v1.WatchRequest;
import dev.warren.admin.v1.WatchServiceGrpc;
import dev.warren.system.overload.Usage;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import dev.warren.types.v1.Fields;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/**
 * Floods a node that has a heap of 128 MiB, and exits if it runs out. For a harder run, set {@code
 * flood.scale} to multiply the gRPC calls (by up to 5, or this JVM runs out itself), and {@code
 * flood.queues} or {@code flood.collector}, which is a JVM option.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class AdminFloodTest {
  private static final int SCALE = Integer.getInteger("flood.scale", 1);
  private static final int QUEUES = Integer.getInteger("flood.queues", 3000);

  /** The node takes about 60 connections on each listener. */
  private static final int SOCKETS = 48;

  private static final String FULL = "memory for admin requests is full";
  private static final String TOO_LARGE = "give the node a larger heap";
  private static final String BUSY = "try again";
  private static final String SCRAPES_OPEN = "are being sent already";
  private static final byte[] NOTHING = {};

  private static TestCluster cluster;
  private static TestNode node;
  private static String api;

  private final Flood flood = new Flood(node);

  @BeforeAll
  static void start() throws Exception {
    cluster =
        TestCluster.builder()
            .nodes(1)
            .processes(
                List.of(
                    "-Xmx128m",
                    System.getProperty("flood.collector", "-XX:+UseSerialGC"),
                    "-XX:+ExitOnOutOfMemoryError",
                    "-XX:NativeMemoryTracking=summary",
                    "-XX:TieredStopAtLevel=1"))
            .start();
    node = cluster.node(1);
    api = node.httpUrl() + "/api/";
    try (var setUp = new Flood(node)) {
      setUp.call(
          1, DefinitionsServiceGrpc.getImportDefinitionsMethod(), upload(queues(QUEUES), false));
      assertThat(setUp.outcomes()).containsOnlyKeys(Flood.OK);
    }
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  /** While the flood still holds what it can, and again once it has gone. */
  @AfterEach
  void theNodeAnswersItsAdministratorAndThenHasAllItsRoomAgain() throws Exception {
    try (flood) {
      node.awaitServing();
      assertThat(heldBytes()).isLessThan(80 << 20);
    }
    awaitEmptyRoom();
    assertThat(Files.readString(node.configFile().resolveSibling("output.log")))
        .doesNotContain("OutOfMemory", "OutOfDirectMemory", "ERROR", "SEVERE");
  }

  @Test
  void largeRequestsAreServedOrRefused() {
    sendLargeRoutes();
    String publish = "{'routing_key':'none','payload_encoding':'string','payload':'%s'}";
    flood.http(
        SOCKETS - 8,
        "POST",
        api + "exchanges/%2F/amq.topic/publish",
        json(publish.formatted("x".repeat(3_000_000))));
    flood.http(
        8,
        "POST",
        api + "exchanges/%2F/amq.topic/publish",
        json(publish.formatted("x".repeat(19_000_000))));

    assertRefusedWith(FULL, "bytes that this node's heap allows");
  }

  /** Before any HTTP or AMQP, which have buffers of their own. */
  @Test
  @Order(2)
  void largeRequestsLeaveNoBuffersBehind() {
    sendLargeRoutes();
    assertRefusedWith(FULL);

    await()
        .atMost(Duration.ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .untilAsserted(() -> assertThat(Usage.directKib(node)).isLessThan(8 << 10));
  }

  @Test
  void largeWritesAreMadeOrRefused() {
    for (int i = 0; i < 20 * SCALE; i++) {
      var value = Fields.Value.newBuilder().setText(i + "x".repeat(450_000));
      var write =
          SetGlobalParameterRequest.newBuilder()
              .setParameter(GlobalParameter.newBuilder().setName("large").setValue(value));
      flood.call(5, ParameterServiceGrpc.getSetGlobalParameterMethod(), List.of(write.build()));
    }

    assertOnly(BUSY);
  }

  @Test
  void requestsThatWouldSwellWhenParsedAreRefused() {
    Fields.Array.Builder nulls =
        Fields.Array.newBuilder()
            .addAllValues(Collections.nCopies(900_000, Fields.Value.getDefaultInstance()));
    var route = RouteRequest.newBuilder().setVhost("/");
    route.getHeadersBuilder().addFieldsBuilder().setName("x").getValueBuilder().setArray(nulls);
    flood.call(8 * SCALE, RoutingServiceGrpc.getRouteMethod(), List.of(route.build()));
    assertRefusedWith(TOO_LARGE);

    flood.http(
        SOCKETS / 2,
        "PUT",
        api + "global-parameters/p",
        json("{'a':[" + "{'a':1},".repeat(49_000) + "1]}"));
    flood.http(SOCKETS / 2, "GET", api + "whoami", "a:b\r\n".repeat(12_000) + "a:b", NOTHING);
    assertOnly(TOO_LARGE, BUSY, "'value' is missing", "headers are too large or too many");
  }

  @Test
  void listingsAndScrapesThatNobodyReadsAreRefusedInTheEnd() {
    var list =
        ListQueuesRequest.newBuilder().setOptions(ListOptions.newBuilder().setPageSize(10_000));
    flood.callWithoutReading(200 * SCALE, TopologyServiceGrpc.getListQueuesMethod(), list.build());
    flood.callWithoutReading(
        200 * SCALE, TopologyServiceGrpc.getListQueuesMethod(), list.setOmitCounts(true).build());
    flood.callWithoutReading(
        20,
        DefinitionsServiceGrpc.getExportDefinitionsMethod(),
        ExportRequest.getDefaultInstance());
    for (String path :
        List.of(
            "queues",
            "queues?page=1&sort=messages",
            "bindings",
            "definitions",
            "overview",
            "warren/topology/%2F")) {
      flood.http(SOCKETS / 6, "GET", api + path, NOTHING);
    }
    // A page is short, and so leaves at once, if the queues' figures came too late for it.
    await()
        .atMost(Duration.ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .until(
            () -> {
              try (var scrapes = new Flood(node)) {
                scrapes.http(SOCKETS, "GET", node.metricsUrl() + "/per-object", NOTHING);
                assertOnly(scrapes, BUSY, SCRAPES_OPEN);
                return scrapes.outcomes().keySet().stream()
                    .anyMatch(outcome -> outcome.contains(SCRAPES_OPEN));
              }
            });

    assertRefusedWith(FULL);
  }

  @Test
  void getsOfTheLargestMessagesLoseNone() throws Exception {
    int messages = 8;
    var factory = new ConnectionFactory();
    factory.setUri(node.amqpUri());
    try (Connection connection = factory.newConnection()) {
      Channel channel = connection.createChannel();
      channel.queueDeclare("large", true, false, false, null);
      channel.confirmSelect();
      for (int i = 0; i < messages; i++) {
        channel.basicPublish("", "large", MessageProperties.PERSISTENT_BASIC, new byte[4_000_000]);
        channel.waitForConfirmsOrDie();
      }

      try (var peeks = new Flood(node)) {
        peeks.http(
            SOCKETS,
            "POST",
            api + "queues/%2F/large/get",
            json("{'count':5,'ackmode':'ack_requeue_true','encoding':'auto'}"));
        assertThat(peeks.outcomes().keySet()).anyMatch(outcome -> outcome.contains(FULL));
      }
      awaitEmptyRoom();
      flood.callWithoutReading(
          100 * SCALE,
          MessageServiceGrpc.getGetMessagesMethod(),
          GetMessagesRequest.newBuilder().setVhost("/").setQueue("large").setTake(true).build());

      assertRefusedWith(FULL);
      assertThat(flood.outcomes().get(Flood.OK) + channel.queueDelete("large").getMessageCount())
          .isEqualTo(messages);
    }
  }

  @Test
  void listingsOfManyClientsTakeTurns() throws Exception {
    var factory = new ConnectionFactory();
    factory.setUri(node.amqpUri());
    try (Connection connection = factory.newConnection()) {
      for (int i = 0; i < 500; i++) {
        connection.createChannel();
      }
      flood.callWithoutReading(
          40 * SCALE,
          ClientServiceGrpc.getListChannelsMethod(),
          ListClientsRequest.getDefaultInstance());
      flood.http(SOCKETS / 4, "GET", api + "channels", NOTHING);

      assertOnly(BUSY);
      assertThat(flood.outcomes()).containsKey(Flood.OK);
    }
  }

  @Test
  void slowUploadsAreRefusedBeforeTheySendAnything() {
    flood.http(
        SOCKETS,
        "POST",
        api + "definitions",
        "expect: 100-continue\r\ncontent-length: 3000000",
        NOTHING);

    assertRefusedWith(FULL);
    assertThat(flood.outcomes().get(Flood.OK)).isBetween(1L, 5L);
  }

  /** First, since large writes push the import that the watchers ask for out of the history. */
  @Test
  @Order(1)
  void importsThatDoNotFitAreRefusedWhileWatchersStall() {
    flood.callWithoutReading(
        200, WatchServiceGrpc.getWatchMethod(), WatchRequest.newBuilder().setAfterIndex(0).build());
    flood.call(
        2, DefinitionsServiceGrpc.getImportDefinitionsMethod(), upload(" ".repeat(70 << 20), true));
    flood.call(
        4, DefinitionsServiceGrpc.getImportDefinitionsMethod(), upload(queues(10_000), true));

    assertOnly(BUSY, TOO_LARGE, "the topology would pass its limit");
  }

  @Test
  void anImportOfOneHugeItemIsRefused() {
    String item =
        IntStream.range(0, 1_100_000)
            .mapToObj(i -> "'k" + i + "':0")
            .collect(Collectors.joining(",", "{'queues':[{", "}]}"));
    flood.call(1, DefinitionsServiceGrpc.getImportDefinitionsMethod(), upload(item, true));

    assertOnly(BUSY, "an item has more than");
    assertThat(flood.outcomes()).doesNotContainKey(Flood.OK);
  }

  @Test
  void failedLoginsAreRefused() {
    flood.call(
        1000 * SCALE,
        VhostServiceGrpc.getListVhostsMethod(),
        List.of(ListVhostsRequest.getDefaultInstance()),
        i -> "nobody" + i + ":" + "x".repeat(8000),
        true);

    assertRefusedWith("wrong user name or password");
    assertThat(flood.outcomes()).doesNotContainKey(Flood.OK);
  }

  private void sendLargeRoutes() {
    var route =
        RouteRequest.newBuilder()
            .setVhost("/")
            .setExchange("amq.topic")
            .setBody(ByteString.copyFrom(new byte[1_900_000]));
    flood.call(100 * SCALE, RoutingServiceGrpc.getRouteMethod(), List.of(route.build()));
  }

  private void assertRefusedWith(String... reasons) {
    assertOnly(Stream.concat(Stream.of(reasons), Stream.of(BUSY)).toArray(String[]::new));
    for (String reason : reasons) {
      assertThat(flood.outcomes().keySet()).anyMatch(outcome -> outcome.contains(reason));
    }
  }

  private void assertOnly(String... reasons) {
    assertOnly(flood, reasons);
  }

  private static void assertOnly(Flood flood, String... reasons) {
    Map<String, Long> outcomes = flood.outcomes();

    node.awaitServing();
    assertThat(outcomes.keySet())
        .allMatch(
            outcome -> outcome.equals(Flood.OK) || Stream.of(reasons).anyMatch(outcome::contains));
  }

  /** A flood can raise the memory alarm, which leaves the next one a quarter of the room. */
  private static void awaitEmptyRoom() {
    await()
        .atMost(Duration.ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .until(() -> heldBytes() < 32 << 10 && status().getAlarmsCount() == 0);
  }

  private static NodeStatus status() {
    return NodeServiceGrpc.newBlockingStub(node.admin())
        .getNodeStatus(GetNodeStatusRequest.getDefaultInstance());
  }

  /** With those of the call that asks. */
  private static double heldBytes() {
    return NodeServiceGrpc.newBlockingStub(node.admin())
        .listMetrics(ListMetricsRequest.newBuilder().setNamePrefix("warren.admin.memory").build())
        .getMetrics(0)
        .getValues()
        .getFields(0)
        .getValue()
        .getReal();
  }

  private static byte[] json(String text) {
    return text.replace('\'', '"').getBytes(UTF_8);
  }

  private static String queues(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "{'vhost':'/','name':'" + "q".repeat(240) + i + "','durable':true}")
        .collect(Collectors.joining(",", "{'queues':[", "]}"));
  }

  private static List<ImportRequest> upload(String text, boolean dryRun) {
    ByteString file = UnsafeByteOperations.unsafeWrap(json(text));
    List<ImportRequest> messages = new ArrayList<>();
    messages.add(
        ImportRequest.newBuilder()
            .setOptions(ImportOptions.newBuilder().setDryRun(dryRun))
            .build());
    for (int at = 0; at < file.size(); at += 256 << 10) {
      messages.add(
          ImportRequest.newBuilder()
              .setChunk(file.substring(at, Math.min(file.size(), at + (256 << 10))))
              .build());
    }
    return messages;
  }
}
