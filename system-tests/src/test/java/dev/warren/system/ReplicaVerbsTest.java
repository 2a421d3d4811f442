package dev.warren.system;

import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.next;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.Replicas.awaitInSync;
import static dev.warren.system.Replicas.declareQuorum;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.GetResponse;
import dev.warren.testcluster.TestNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import org.junit.jupiter.api.Test;

/** Moving replicas about, and what queues keep through it. */
class ReplicaVerbsTest extends SharedClusterTestBase {
  @Test
  void queuesGrowShrinkAndRebalance() throws Exception {
    List<String> queues = List.of("many1", "many2", "many3");
    for (String queue : queues) {
      put(declareQuorum(clients, a, queue, Map.of("x-quorum-initial-group-size", 1)), queue, queue);
    }
    assertThat(Cli.attempt(b, "shrink", "n1", "--queue-pattern", "^many").failedWith(65))
        .contains("3 queues were left unchanged", "last in-sync copy");

    assertThat(Cli.run(b, "grow", "n2", "even", "--queue-pattern", "^many"))
        .doesNotContain("many1");
    assertThat(Cli.run(b, "grow", "n2", "all", "--queue-pattern", "^many"))
        .contains("many1\t2\tok");
    queues.forEach(queue -> awaitInSync(c, queue, a, b));
    assertThat(Cli.attempt(a, "check_if_node_is_quorum_critical").failedWith(69))
        .contains("too few replicas in sync");
    Cli.run(b, "grow", "n3", "even", "--queue-pattern", "^many");
    queues.forEach(queue -> awaitInSync(c, queue, a, b, c));
    assertThat(Cli.run(b, "rebalance", "quorum", "--queue-pattern", "^many"))
        .contains("n1\t1", "n2\t1", "n3\t1");
    assertThat(Cli.run(b, "rebalance", "-s", "--errors-only", "--queue-pattern", "^many"))
        .isEmpty();
    Cli.run(b, "shrink", "n1", "--queue-pattern", "^many");

    queues.forEach(queue -> awaitInSync(c, queue, b, c));
    assertThat(Cli.run(a, "quorum_status", "many1"))
        .contains("2 must be in sync", "leader\ttrue", "follower\ttrue");
    assertThat(Cli.run(a, "list_queues", "name", "in_sync")).containsPattern("many1\t.*n2.*n3");
    for (String queue : queues) {
      assertThat(drain(clients.on(a), queue)).containsExactly(queue);
    }
  }

  @Test
  void aRequestThatMakesNoSenseSaysWhy() throws Exception {
    declareQuorum(clients, a, "sensible", Map.of())
        .queueDeclare("plain", true, false, false, Map.of());

    assertThat(Cli.attempt(a, "add_member", "sensible", "n9").failedWith(65))
        .contains("'n9' is not a member");
    assertThat(Cli.attempt(a, "add_member", "absent", "n2").failedWith(65))
        .contains("no queue 'absent'");
    assertThat(Cli.attempt(a, "quorum_status", "plain").failedWith(65))
        .contains("is not replicated");
    assertThat(Cli.attempt(a, "force_queue_leader", "sensible", "n2", "--force").failedWith(65))
        .contains("nothing need be lost");
    assertThat(Cli.attempt(a, "rebalance", "--queue-pattern", "(").exitCode()).isEqualTo(65);
  }

  @Test
  void aBalancedLocatorSpreadsLeaders() throws Exception {
    Set<String> leaders = new HashSet<>();
    for (int i = 0; i < 30 && leaders.size() < 3; i++) {
      declareQuorum(clients, a, "spread" + i, Map.of("x-queue-leader-locator", "balanced"));
      leaders.add(Replicas.leader(a, "spread" + i));
    }

    assertThat(leaders).containsExactlyInAnyOrder("n1", "n2", "n3");
  }

  @Test
  void theDeliveryLimitCountsAcrossLeaders() throws Exception {
    Channel channel =
        declareQuorum(
            clients,
            a,
            "poison",
            Map.of(
                "x-delivery-limit",
                2,
                "x-dead-letter-exchange",
                "",
                "x-dead-letter-routing-key",
                "morgue"));
    declareQuorum(clients, b, "morgue", Map.of());
    put(channel, "poison", "bad");

    List<Object> counts = new ArrayList<>();
    for (TestNode leader : List.of(b, c, a)) {
      Replicas.handTo(leader, "poison");
      GetResponse got = channel.basicGet("poison", false);
      counts.add(
          got.getProps().getHeaders() == null
              ? 0L
              : got.getProps().getHeaders().get("x-delivery-count"));
      channel.basicReject(got.getEnvelope().getDeliveryTag(), true);
    }

    assertThat(counts).containsExactly(0L, 1L, 2L);
    assertThat(next(AmqpClients.consume(channel, "morgue"))).isEqualTo("bad");
    assertThat(channel.basicGet("poison", true)).isNull();
  }

  @Test
  void limitsPrioritiesAndAPurgeHoldAcrossLeaders() throws Exception {
    Channel channel =
        declareQuorum(
            clients, a, "limited", Map.of("x-max-length", 4, "x-overflow", "reject-publish"));
    put(channel, "limited", "purged");
    channel.queuePurge("limited");
    put(channel, "limited", "low");
    for (String body : List.of("high1", "high2", "high3")) {
      channel.basicPublish(
          "",
          "limited",
          new AMQP.BasicProperties.Builder().priority(5).build(),
          body.getBytes(UTF_8));
    }
    channel.waitForConfirmsOrDie();

    Replicas.handTo(b, "limited");

    assertThat(AmqpClients.publish(channel, "", "limited", "too many")).isFalse();
    assertThat(drain(channel, "limited")).containsExactly("high1", "high2", "low", "high3");
  }

  @Test
  void aLetterThatMustArriveWaitsForItsQueueAcrossLeaders() throws Exception {
    Channel channel =
        declareQuorum(
            clients,
            a,
            "insistent",
            Map.of(
                "x-message-ttl",
                0,
                "x-dead-letter-exchange",
                "",
                "x-dead-letter-routing-key",
                "late",
                "x-dead-letter-strategy",
                "at-least-once"));
    put(channel, "insistent", "patient");

    Replicas.handTo(b, "insistent");
    channel.queueDeclare("late", true, false, false, Map.of());

    assertThat(next(AmqpClients.consume(channel, "late"))).isEqualTo("patient");
  }

  @Test
  void aMirroredAutoDeleteQueueKeepsItsConsumerAcrossLeadersAndThenGoes() throws Exception {
    Cli.run(c, "set_policy", "fleeting", "^fleeting$", "{\"ha-mode\":\"all\"}");
    Channel channel = clients.on(a);
    channel.queueDeclare("fleeting", false, false, true, Map.of());
    Channel consuming = clients.on(c);
    BlockingQueue<String> arrivals = AmqpClients.consume(consuming, "fleeting");

    Replicas.handTo(b, "fleeting");
    put(channel, "fleeting", "still here");
    assertThat(next(arrivals)).isEqualTo("still here");
    consuming.close();

    awaitNoQueue("fleeting");
  }

  @Test
  void aQueueWhosePolicyIsTakenOffRefusesWhileItsNodeIsDown() throws Exception {
    Cli.run(c, "set_policy", "former", "^former$", "{\"ha-mode\":\"exactly\",\"ha-params\":3}");
    clients.on(a).queueDeclare("former", true, false, false, Map.of());
    awaitInSync(c, "former", a, b, c);
    Cli.run(c, "clear_policy", "former");
    eventually().until(() -> Cli.attempt(c, "quorum_status", "former").exitCode() == 65);

    a.kill();

    assertThat(AmqpClients.publish(clients.on(c), "", "former", "nowhere")).isFalse();
  }
}
