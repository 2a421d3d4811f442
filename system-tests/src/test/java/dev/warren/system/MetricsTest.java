package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The metrics of a cluster of three, as Prometheus reads them. */
class MetricsTest {
  private static final String MESSAGES = "rabbitmq_global_messages_";
  private static TestCluster cluster;

  @BeforeAll
  static void start() {
    cluster = TestCluster.builder().nodes(3).start();
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  private static Connection connect(int node) throws Exception {
    var factory = new ConnectionFactory();
    factory.setUri(cluster.node(node).amqpUri());
    return factory.newConnection();
  }

  private static void eventually(ThrowingRunnable assertion) {
    await().pollDelay(Duration.ZERO).atMost(Duration.ofSeconds(30)).untilAsserted(assertion);
  }

  private static List<Scrape> scrapeAll(String suffix) throws Exception {
    List<Scrape> all = new ArrayList<>();
    for (TestNode node : cluster.nodes()) {
      all.add(Scrape.of(node.metricsUrl() + suffix));
    }
    return all;
  }

  private static long sum(List<Scrape> all, String name) {
    return all.stream().mapToLong(scrape -> scrape.sum(name)).sum();
  }

  private static void assertGrowth(List<Scrape> before, Map<String, Integer> growth) {
    eventually(
        () -> {
          List<Scrape> now = scrapeAll("");
          growth.forEach(
              (name, by) ->
                  assertThat(sum(now, name) - sum(before, name)).as(name).isEqualTo((long) by));
        });
  }

  @Test
  void everyNodeNamesTheSameClusterAndHasTheDashboardsFigures() throws Exception {
    List<Scrape> all = scrapeAll("");
    Set<String> identities = new HashSet<>();
    for (int i = 0; i < all.size(); i++) {
      Scrape scrape = all.get(i);
      String identity = scrape.named("rabbitmq_identity_info").get(0);
      assertThat(identity)
          .matches(
              ".*node=\"n"
                  + (i + 1)
                  + "\",rabbitmq_cluster=\"[^\"]+\",rabbitmq_cluster_permanent_id=\"[^\"]+\",rabbitmq_endpoint=\"aggregated\"}");
      identities.add(identity.substring(identity.indexOf(',')));
      assertThat(scrape.named("rabbitmq_build_info").get(0))
          .contains("rabbitmq_version=\"4.", "erlang_version=");
      assertThat(scrape.named("rabbitmq_erlang_uptime_seconds")).hasSize(1);
      for (String name :
          List.of(
              "process_resident_memory_bytes",
              "resident_memory_limit_bytes",
              "disk_space_available_bytes",
              "disk_space_available_limit_bytes",
              "process_open_fds",
              "process_max_fds",
              "process_max_tcp_sockets")) {
        assertThat(scrape.sum("rabbitmq_" + name)).as(name).isPositive();
      }
    }
    assertThat(identities).hasSize(1);
    eventually(() -> assertThat(sum(scrapeAll(""), "warren_store_leader")).isEqualTo(1));
  }

  /** Regenerate with this test alone, since the others leave meters that an idle node lacks. */
  @Test
  void everyRecordedNameIsStillThere() throws Exception {
    Path record = Path.of("src/test/resources/released/metrics.txt");
    if (Boolean.getBoolean("regenerate")) {
      Set<String> names = names();
      names.addAll(Files.readAllLines(record));
      Files.write(record, names);
    }
    eventually(() -> assertThat(names()).containsAll(Files.readAllLines(record)));
  }

  private static Set<String> names() throws Exception {
    Set<String> names = new TreeSet<>();
    for (Scrape scrape : scrapeAll("")) {
      scrape.series().keySet().forEach(series -> names.add(series.replaceAll("\\{.*", "")));
    }
    names.removeIf(name -> !name.matches("(rabbitmq|warren)_.*"));
    return names;
  }

  @Test
  void eachMessageAndEachReplicatedQueueCountsOnceInTheCluster() throws Exception {
    eventually(() -> assertThat(sum(scrapeAll(""), "rabbitmq_queues")).isZero());
    List<Scrape> before = scrapeAll("");
    try (Connection first = connect(1);
        Connection second = connect(2)) {
      Channel out = first.createChannel();
      Channel in = second.createChannel();
      out.queueDeclare("counted", true, false, false, Map.of("x-queue-type", "quorum"));
      out.queueDeclare("counted", true, false, false, Map.of("x-queue-type", "quorum"));
      assertThat(in.basicGet("counted", true)).isNull();
      out.basicPublish("", "nowhere", null, new byte[0]);
      out.confirmSelect();
      out.basicPublish("", "nowhere", true, null, new byte[101]);
      for (int i = 0; i < 5; i++) {
        out.basicPublish("", "counted", null, new byte[100]);
      }
      out.waitForConfirmsOrDie(30_000);
      in.basicGet("counted", true);
      in.basicReject(in.basicGet("counted", false).getEnvelope().getDeliveryTag(), true);
      in.basicAck(in.basicGet("counted", false).getEnvelope().getDeliveryTag(), false);
      in.basicQos(1);
      in.basicConsume("counted", false, (tag, delivery) -> {}, tag -> {});

      Map<String, Integer> growth = new HashMap<>();
      Map.of(
              "received",
              7,
              "received_confirm",
              6,
              "confirmed",
              6,
              "routed",
              5,
              "unroutable_dropped",
              1,
              "unroutable_returned",
              1)
          .forEach((name, by) -> growth.put(MESSAGES + name + "_total", by));
      Map.of(
              "delivered",
              4,
              "delivered_consume_manual_ack",
              1,
              "delivered_consume_auto_ack",
              0,
              "delivered_get_manual_ack",
              2,
              "delivered_get_auto_ack",
              1,
              "get_empty",
              1,
              "redelivered",
              1,
              "acknowledged",
              1)
          .forEach((name, by) -> growth.put(MESSAGES + name + "_total", by));
      Map.of(
              "queues",
              1,
              "queue_messages_ready",
              2,
              "queue_messages_unacked",
              1,
              "global_publishers",
              1,
              "global_consumers",
              1,
              "consumers",
              1,
              "queues_declared_total",
              2,
              "queues_created_total",
              1,
              "message_size_bytes_count",
              7,
              "message_size_bytes_sum",
              601)
          .forEach((name, by) -> growth.put("rabbitmq_" + name, by));
      growth.putAll(
          Map.of(
              "warren_ring_queues_leading",
              1,
              "warren_ring_queues_following",
              2,
              "warren_queue_replicas_in_sync",
              3,
              "rabbitmq_connections_opened_total",
              2,
              "rabbitmq_channels_opened_total",
              2,
              "rabbitmq_message_size_bytes_bucket{protocol=\"amqp091\",le=\"100\"}",
              6,
              "rabbitmq_message_size_bytes_bucket{protocol=\"amqp091\",le=\"+Inf\"}",
              7));
      assertGrowth(before, growth);
      assertThat(sum(scrapeAll(""), "warren_ring_notes_sent_total")).isPositive();
      String labels = "_total{vhost=\"/\",queue=\"counted\"}";
      assertThat(Scrape.of(cluster.node(1).metricsUrl() + "/per-object").series())
          .containsEntry("rabbitmq_queue_messages_published" + labels, 5.0)
          .containsEntry("rabbitmq_queue_messages_handed_out" + labels, 4.0)
          .containsEntry("rabbitmq_queue_messages_redelivered" + labels, 1.0)
          .containsEntry("rabbitmq_queue_messages_acked" + labels, 1.0);
      out.queueDelete("counted");
    }
    assertGrowth(
        before,
        Map.of(
            "rabbitmq_queues_deleted_total",
            1,
            "rabbitmq_connections_closed_total",
            2,
            "rabbitmq_channels_closed_total",
            2,
            "rabbitmq_global_publishers",
            0,
            "rabbitmq_global_consumers",
            0,
            "rabbitmq_queues",
            0));
  }

  @Test
  void listsEachQueueWhateverItsName() throws Exception {
    String url = cluster.node(3).metricsUrl();
    List<Scrape> before = scrapeAll("");
    int count = 70; // enough for the page to be sent in parts
    try (Connection connection = connect(3)) {
      Channel channel = connection.createChannel();
      for (int i = 0; i < count; i++) {
        channel.queueDeclare(i == 0 ? "a\"} 1\\é" : "q" + i, false, true, false, null);
      }
      eventually(
          () ->
              assertThat(Scrape.of(url + "/per-object").named("rabbitmq_queue_messages_ready"))
                  .hasSize(count)
                  .contains("rabbitmq_queue_messages_ready{vhost=\"/\",queue=\"a\\\"} 1\\\\é\"}"));

      Scrape detailed =
          Scrape.of(url + "/detailed?family=queue_consumer_count&family=channel_metrics&vhost=%2F");
      assertThat(detailed.named("rabbitmq_detailed_queue_consumers")).hasSize(count);
      assertThat(detailed.named("rabbitmq_detailed_queue_messages")).isEmpty();
      assertThat(detailed.series())
          .containsKey("warren_metrics_family_absent{family=\"channel_metrics\"}");
      assertThat(
              Scrape.of(url + "/detailed?family=queue_coarse_metrics&vhost=other")
                  .named("rabbitmq_detailed_queue_messages"))
          .isEmpty();
      assertThat(Scrape.fetch(url + "/detailed?family=misspelt").statusCode()).isEqualTo(400);
      assertThat(Scrape.fetch(url + "/other").statusCode()).isEqualTo(404);
    }
    assertGrowth(
        before,
        Map.of("rabbitmq_queues_created_total", count, "rabbitmq_queues_deleted_total", count));
  }
}
