package dev.warren.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.AMQP.BasicProperties;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.GetResponse;
import dev.warren.testcluster.TestNode;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The messages of a {@link SampleFolder}, in the queues of {@link SampleDefinitions}. */
@SuppressWarnings("JavaUtilDate") // The client's type for a timestamp.
final class SampleMessages {
  private static final Duration BRIEF = Duration.ofSeconds(8);
  private static final Duration LONGEST_TTL = Duration.ofDays(3650);
  private static final int BULK_BYTES = 2000;

  /**
   * What each queue gives, by the bodies' first words. {@code hidden} comes before {@code dead}.
   */
  private static final List<Map.Entry<String, String>> QUEUES =
      List.of(
          Map.entry("orders", "high middle low"),
          Map.entry("audit", "low high middle astray"),
          Map.entry("safe", "high middle"),
          Map.entry("mirrored", "low high middle"),
          Map.entry("copies", "full blind"),
          Map.entry("edited", "large"),
          Map.entry("hidden", "blind"),
          Map.entry("dead", "rejected blind"),
          Map.entry("lasting", "by-queue by-itself"),
          Map.entry(
              "bulk", IntStream.range(13, 36).mapToObj(Integer::toString).collect(joining(" "))),
          Map.entry("expired", "brief"),
          Map.entry("brief", ""),
          Map.entry("rekeying", ""));

  private SampleMessages() {}

  static Channel channel(AmqpClients clients, TestNode node, String vhost) throws Exception {
    ConnectionFactory factory = AmqpClients.factory(node);
    factory.setVirtualHost(vhost);
    Channel channel = clients.connect(factory).createChannel();
    channel.confirmSelect();
    return channel;
  }

  static Map<String, Object> everyType() {
    Map<String, Object> fields = new TreeMap<>();
    fields.put("text", "Grüße");
    fields.put("flag", true);
    fields.put("byte", (byte) -1);
    fields.put("short", (short) -2);
    fields.put("int", -3);
    fields.put("long", Long.MIN_VALUE);
    fields.put("float", 1.5f);
    fields.put("double", -2.25);
    fields.put("decimal", new BigDecimal("12.34"));
    fields.put("time", new Date(1_700_000_000_000L));
    fields.put("bytes", new byte[] {0, 1, 127});
    fields.put("void", null);
    fields.put("array", List.of(1, "two", List.of()));
    fields.put("table", Map.of("inner", Map.of("depth", 2)));
    return fields;
  }

  private static BasicProperties.Builder persistent() {
    return new BasicProperties.Builder().deliveryMode(2);
  }

  private static BasicProperties.Builder everyProperty() {
    return persistent()
        .contentType("text/plain")
        .contentEncoding("identity")
        .headers(everyType())
        .priority(9)
        .correlationId("correlation")
        .replyTo("reply")
        .messageId("id")
        .timestamp(new Date(1_600_000_000_000L))
        .type("type")
        .userId("guest")
        .appId("app")
        .clusterId("cluster");
  }

  /** Leaves a segment that was compacted and then has a release, and one with an index. */
  static void publishBulk(TestNode node, String vhost) throws Exception {
    Path first = node.dataFolder().resolve("messages/0000000001.log");
    try (var clients = new AmqpClients()) {
      Channel channel = channel(clients, node, vhost);
      for (int number = 0; number < 36; number++) {
        send(channel, "", "bulk", persistent(), number + " " + "-".repeat(BULK_BYTES));
      }
      for (int number = 0; number < 12; number++) {
        channel.basicGet("bulk", true);
      }
      AmqpClients.eventually().until(() -> Files.size(first) < 8 * BULK_BYTES);
      AmqpClients.eventually().until(() -> Files.exists(first.resolveSibling("0000000002.index")));
      channel.basicGet("bulk", true);
    }
  }

  static void publish(TestNode node, String vhost) throws Exception {
    try (var clients = new AmqpClients()) {
      Channel channel = channel(clients, node, vhost);
      // So many small syncs in a row have the log write filler.
      for (int number = 0; number < 20; number++) {
        send(channel, "", "copies", persistent(), "purged");
      }
      channel.queuePurge("copies");
      send(channel, "events", "order.created", persistent(), "low");
      send(channel, "events", "order.created", persistent().priority(3), "high");
      send(channel, "events", "order.created", persistent().priority(1), "middle");
      send(channel, "events", "other", persistent(), "astray");
      send(channel, "events", "sift", persistent().headers(Map.of("amount", 101)), "large");
      send(channel, "", "copies", everyProperty(), "full");
      Map<String, Object> copies = Map.of("CC", List.of("nowhere"), "BCC", List.of("hidden"));
      send(channel, "", "copies", persistent().headers(copies), "blind");
      send(channel, "", "lasting", persistent(), "by-queue");
      send(
          channel,
          "",
          "lasting",
          persistent().expiration("" + LONGEST_TTL.toMillis()),
          "by-itself");
      send(channel, "", "rekeying", persistent().expiration("600000"), "rejected");
      channel.basicReject(
          channel.basicGet("rekeying", false).getEnvelope().getDeliveryTag(), false);
      AmqpClients.eventually().until(() -> channel.messageCount("dead") == 1);
      channel.basicGet("safe", true);
      // One from each kind of queue is delivered and never acknowledged.
      for (String queue : List.of("audit", "safe", "mirrored")) {
        channel.basicGet(queue, false);
      }
      send(channel, "", "audit", new BasicProperties.Builder(), "transient");
    }
  }

  /** Gives the earliest time at which the message may expire, which is after the folder is kept. */
  static Instant publishBrief(TestNode node, String vhost) throws Exception {
    Instant expiry = Instant.now().plus(BRIEF);
    try (var clients = new AmqpClients()) {
      BasicProperties.Builder brief = persistent().expiration("" + BRIEF.toMillis());
      send(channel(clients, node, vhost), "", "brief", brief, "brief");
    }
    return expiry;
  }

  private static void send(
      Channel channel, String exchange, String key, BasicProperties.Builder properties, String body)
      throws Exception {
    channel.basicPublish(exchange, key, properties.build(), body.getBytes(UTF_8));
    channel.waitForConfirmsOrDie(AmqpClients.PATIENCE.toMillis());
  }

  /** A line for each message, with all that a consumer learns of it. */
  static List<String> drain(TestNode node, List<String> vhosts, Duration age) throws Exception {
    List<String> lines = new ArrayList<>();
    try (var clients = new AmqpClients()) {
      for (String vhost : vhosts) {
        for (Map.Entry<String, String> queue : QUEUES) {
          String name = queue.getKey();
          if (dependsOnClock(name, age)) {
            continue;
          }
          int awaited = wordsOf(vhost, queue).size();
          boolean stillDying = name.equals("dead") || name.equals("expired");
          Channel channel = channel(clients, node, vhost);
          if (stillDying) {
            AmqpClients.eventually().until(() -> channel.messageCount(name) >= awaited);
          }
          for (GetResponse got = channel.basicGet(name, false);
              got != null;
              got = channel.basicGet(name, false)) {
            lines.add(vhost + " " + name + " " + describe(got));
            // Only its stored blind key can lead the one in "hidden" on to "dead".
            channel.basicReject(got.getEnvelope().getDeliveryTag(), false);
          }
        }
      }
    }
    return lines;
  }

  private static String describe(GetResponse got) {
    String body = new String(got.getBody(), UTF_8);
    String line =
        "%s exchange=%s key=%s redelivered=%s %s"
            .formatted(
                body,
                got.getEnvelope().getExchange(),
                got.getEnvelope().getRoutingKey(),
                got.getEnvelope().isRedeliver(),
                describe(got.getProps()));
    // These die after the folder is opened.
    boolean diesAnew = body.equals("brief") || body.equals("blind");
    return diesAnew ? line.replaceAll("time=Date:\\d+", "time=now") : line;
  }

  private static String describe(BasicProperties all) {
    return show(
        Arrays.asList(
            all.getContentType(),
            all.getContentEncoding(),
            all.getHeaders(),
            all.getDeliveryMode(),
            all.getPriority(),
            all.getCorrelationId(),
            all.getReplyTo(),
            all.getExpiration(),
            all.getMessageId(),
            all.getTimestamp(),
            all.getType(),
            all.getUserId(),
            all.getAppId(),
            all.getClusterId()));
  }

  private static String show(Object value) {
    if (value instanceof Map<?, ?> table) {
      Map<String, String> sorted = new TreeMap<>();
      table.forEach((name, field) -> sorted.put(name.toString(), show(field)));
      return sorted.toString();
    } else if (value instanceof List<?> list) {
      return list.stream().map(SampleMessages::show).toList().toString();
    } else if (value instanceof byte[] bytes) {
      return "bytes:" + Arrays.toString(bytes);
    } else if (value instanceof Date date) {
      return "Date:" + date.getTime();
    } else if (value instanceof Number || value instanceof Boolean) {
      return value.getClass().getSimpleName() + ":" + value;
    }
    return value == null ? "null" : "'" + value + "'";
  }

  /** Those of the recorded lines that {@link #drain} gives of an archive of that age. */
  static List<String> dueAt(Duration age, List<String> lines) {
    return lines.stream().filter(line -> !dependsOnClock(line.split(" ", -1)[1], age)).toList();
  }

  /** The archive is kept for longer than any time to live, and a machine's clock may be behind. */
  private static boolean dependsOnClock(String queue, Duration age) {
    return age.isNegative()
        ? queue.equals("brief") || queue.equals("expired")
        : queue.equals("lasting") && age.compareTo(LONGEST_TTL.minusDays(1)) > 0;
  }

  /** So that a release does not record its own misreading. */
  static void assertAsPublished(List<String> lines) {
    for (String vhost : List.of("early", "late")) {
      for (Map.Entry<String, String> queue : QUEUES) {
        assertThat(lines)
            .filteredOn(line -> line.startsWith(vhost + " " + queue.getKey() + " "))
            .map(line -> line.split(" ", -1)[2])
            .as("%s in %s", queue.getKey(), vhost)
            .isEqualTo(wordsOf(vhost, queue));
      }
    }
    assertThat(lines)
        .filteredOn(line -> line.contains(" copies full "))
        .allMatch(line -> line.endsWith(describe(everyProperty().build())));
  }

  private static List<String> wordsOf(String vhost, Map.Entry<String, String> queue) {
    boolean unused = queue.getKey().equals(vhost.equals("early") ? "expired" : "bulk");
    return unused || queue.getValue().isEmpty()
        ? List.of()
        : List.of(queue.getValue().split(" ", -1));
  }
}
