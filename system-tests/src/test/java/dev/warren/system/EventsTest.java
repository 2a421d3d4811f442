package dev.warren.system;

import static dev.warren.system.Cli.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.AuthenticationFailureException;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import dev.warren.testcluster.WarrenExtension;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Each test reads events in their order, so one that came twice would fail it. */
class EventsTest {
  private static final String WHO = "user_who_performed_action";
  private static final String VHOST = "audit";

  @RegisterExtension
  static final WarrenExtension WARREN =
      new WarrenExtension(
          TestCluster.builder().nodes(3).spares(1).set("event_exchange.vhost", VHOST));

  private static TestNode node(int number) {
    return WARREN.cluster().node(number);
  }

  private static Audit audit(TestNode node, String... patterns) throws Exception {
    run(node, "set_permissions", "-p", VHOST, "guest", ".*", ".*", ".*");
    return new Audit(node, VHOST, patterns);
  }

  @Test
  void aClientsLifeIsToldInOrder() throws Exception {
    try (Audit audit =
        audit(
            node(1),
            "user.authentication.*",
            "connection.*",
            "channel.*",
            "consumer.*",
            "queue.*")) {
      assertThatThrownBy(() -> Audit.connect(node(2), "/", "guest", "hunter2"))
          .isInstanceOf(AuthenticationFailureException.class);
      Map<String, Object> failure = audit.next("user.authentication.failure");
      assertThat(failure)
          .containsEntry("name", "guest")
          .containsEntry("peer_host", "{127,0,0,1}")
          .containsKey("error");
      assertThat(failure.toString()).doesNotContain("hunter2");
      try (Connection client = Audit.connect(node(2), "/", "guest", "guest")) {
        Channel channel = client.createChannel();
        channel.queueDeclare("life", true, false, false, Map.of("x-max-length", 3));
        channel.basicConsume("life", false, "tag", (tag, message) -> {}, tag -> {});
      }
      assertThat(audit.next("user.authentication.success")).containsEntry("protocol", "{0,9,1}");
      Map<String, Object> connection = audit.next("connection.created");
      assertThat(connection)
          .containsEntry("node", node(2).name())
          .containsEntry("port", (long) node(2).amqpPort())
          .containsEntry("ssl", false)
          .containsEntry("user_provided_name", "app of guest");
      Map<String, Object> channel = audit.next("channel.created");
      assertThat(channel)
          .containsEntry("connection", connection.get("pid"))
          .containsEntry("number", 1L);
      assertThat(audit.next("queue.created"))
          .containsEntry("type", "rabbit_classic_queue")
          .containsEntry("leader", node(2).name())
          .containsEntry(WHO, "guest")
          .containsEntry(
              "arguments",
              "[{<<\"x-max-length\">>,long,3}, {<<\"x-queue-type\">>,longstr,<<\"classic\">>}]");
      assertThat(audit.next("consumer.created"))
          .containsEntry("channel", channel.get("pid"))
          .containsEntry("queue", "life")
          .containsEntry("ack_required", true);
      assertThat(audit.next("consumer.deleted")).containsEntry("consumer_tag", "tag");
      assertThat(audit.next("channel.closed")).containsEntry("consumer_count", 1L);
      assertThat(audit.next("connection.closed")).containsEntry("pid", connection.get("pid"));
    }
  }

  @Test
  void settingsAreToldWithoutTheirSecrets() throws Exception {
    run(node(2), "declare_queue", "policed");
    try (Audit audit =
        audit(node(1), "user.#", "vhost.#", "permission.*", "#.policy.#", "parameter.*")) {
      TestNode node = node(2);
      run(node, "add_user", "ann", "hunter2");
      run(node, "change_password", "ann", "hunter3");
      run(node, "set_user_tags", "ann", "monitoring");
      run(node, "set_user_limits", "ann", "{\"max-channels\":9}");
      run(node, "add_vhost", "shop");
      run(node, "set_permissions", "-p", "shop", "ann", "a", "b", "c");
      run(
          node,
          "set_parameter",
          "-p",
          "shop",
          "shovel",
          "s",
          "{\"src-uri\":\"amqp://u:hunter2@h\",\"password\":\"hunter2\"}");
      run(node, "delete_vhost", "shop");
      run(node, "set_policy", "p", "^policed$", "{\"max-length\":2}");
      run(node, "clear_policy", "p");
      assertThat(audit.next("user.created")).isEqualTo(Map.of("name", "ann", WHO, "warren-cli"));
      assertThat(audit.next("user.password.changed")).containsOnlyKeys("name", WHO);
      assertThat(audit.next("user.tags.set")).containsEntry("tags", "[monitoring]");
      assertThat(audit.next("user.limits.set")).containsEntry("max-channels", 9L);
      assertThat(audit.next("vhost.created")).containsEntry("name", "shop");
      assertThat(audit.next("permission.created")).containsEntry("write", "b");
      assertThat(audit.next("parameter.set").toString())
          .contains("amqp://****@h")
          .doesNotContain("hunter2");
      assertThat(audit.next("parameter.cleared")).containsEntry("component", "shovel");
      assertThat(audit.next("permission.deleted")).containsEntry("user", "ann");
      assertThat(audit.next("vhost.deleted")).containsEntry("name", "shop");
      assertThat(audit.next("policy.set")).containsEntry("definition", "{max-length=2}");
      assertThat(audit.next("queue.policy.updated")).containsEntry("name", "policed");
      assertThat(audit.next("policy.cleared")).containsEntry("name", "p");
      assertThat(audit.next("queue.policy.cleared")).containsEntry("name", "policed");
    }
  }

  @Test
  void flagsAlarmsAndDrainsAreToldOnce() throws Exception {
    TestNode follower = WARREN.cluster().followers().get(0);
    try (Audit audit =
        audit(
            WARREN.cluster().leader(),
            "feature_flag.*",
            "feature.*",
            "alarm.*",
            "node.drained",
            "node.revived")) {
      run(follower, "declare_feature_flag", "checkout");
      run(follower, "enable_feature_flag", "checkout");
      run(follower, "deny_deprecated_feature", "queue_master_locator");
      assertThat(audit.next("feature_flag.declared")).containsEntry("name", "checkout");
      assertThat(audit.next("feature_flag.enabled")).containsEntry("name", "checkout");
      assertThat(audit.next("feature.denied")).containsEntry("name", "queue_master_locator");
      run(follower, "set_disk_free_limit", "1000000TB");
      assertThat(audit.next("alarm.set"))
          .isEqualTo(Map.of("source", "disk", "node", follower.name()));
      run(follower, "set_disk_free_limit", "1");
      audit.next("alarm.cleared");
      run(follower, "drain");
      run(follower, "revive");
      assertThat(audit.next("node.drained")).containsEntry("node", follower.name());
      audit.next("node.revived");
      follower.awaitServing();
    }
  }

  @Test
  void aLeadersDeathIsToldOnceAndItsReplayNotAtAll() throws Exception {
    TestNode leader = WARREN.cluster().leader();
    try (Audit audit =
        audit(WARREN.cluster().followers().get(0), "node.down", "node.up", "exchange.*")) {
      run(leader, "declare_exchange", "before");
      assertThat(audit.next("exchange.created")).containsEntry("name", "before");
      leader.kill();
      assertThat(audit.next("node.down")).isEqualTo(Map.of("node", leader.name()));
      leader.start().awaitServing();
      assertThat(audit.next("node.up")).isEqualTo(Map.of("node", leader.name()));
      run(leader, "delete_exchange", "before");
      assertThat(audit.next("exchange.deleted")).containsEntry("name", "before");
    }
  }

  @Test
  void membersThatComeAndGoAreTold() throws Exception {
    try (Audit audit = audit(node(1), "node.added", "node.deleted")) {
      TestNode spare = node(4).start().awaitServing();
      run(spare, "join_cluster", node(1).clusterAddress());
      assertThat(audit.next("node.added")).isEqualTo(Map.of("node", spare.name()));
      spare.stop();
      run(node(1), "forget_cluster_node", spare.name());
      assertThat(audit.next("node.deleted")).isEqualTo(Map.of("node", spare.name()));
    }
  }

  @Test
  void anImportBeyondTheBacklogIsCutShortAndCounted() throws Exception {
    int bindings = 100;
    String binding =
        "{\"vhost\":\"flood\",\"source\":\"amq.direct\",\"destination\":\"amq.fanout\",\"destination_type\":\"exchange\",\"routing_key\":\"%d\",\"arguments\":{\"a\":\"%s\"}}";
    run(node(2), "add_vhost", "flood");
    try (Audit audit = audit(node(1), "binding.created")) {
      assertThat(audit.next("binding.created")).containsEntry("source_name", "amq.rabbitmq.event");
      Cli.importText(
          node(2),
          IntStream.range(0, bindings)
              .mapToObj(i -> binding.formatted(i, "x".repeat(350_000)))
              .collect(Collectors.joining(",", "{\"bindings\":[", "]}")));
      String meter = run(node(2), "list_metrics", "-s", "warren.events.dropped");
      int dropped = Integer.parseInt(meter.replaceAll("(?s).*\"count\":(\\d+).*", "$1"));
      assertThat(dropped).isBetween(1, 10);
      for (int i = 0; i < bindings - dropped; i++) {
        assertThat(audit.next("binding.created"))
            .containsEntry("routing_key", "" + i)
            .containsEntry("omitted_headers", "[arguments]");
      }
      assertThat(audit.unread()).isEmpty();
    }
    run(node(2), "delete_vhost", "flood");
  }

  @Test
  void theExchangeComesBackWithItsVhost() {
    String definitions =
        """
        {"vhosts": [{"name": "audit"}], "queues": [{"vhost": "%1$s", "name": "log"}],
         "bindings": [{"vhost": "%1$s", "source": "amq.rabbitmq.event", "destination": "log",
                       "destination_type": "queue", "routing_key": "#"}]}""";
    run(node(1), "delete_vhost", VHOST);
    Cli.importText(node(2), definitions.formatted(VHOST));
    assertThat(run(node(3), "list_bindings", "-p", VHOST)).contains("amq.rabbitmq.event");
    run(node(1), "delete_vhost", VHOST);
    run(node(2), "add_vhost", VHOST);
    assertThat(run(node(3), "list_exchanges", "-p", VHOST)).contains("amq.rabbitmq.event\ttopic");
    assertThat(
            Cli.withInput(node(1), definitions.formatted("/"), "import_definitions", "-")
                .failedWith(65))
        .contains("event_exchange.vhost puts it in vhost 'audit'");
  }
}
