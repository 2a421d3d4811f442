package dev.warren.system;

import static dev.warren.system.AmqpClients.consume;
import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.next;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.AmqpClients.refusalOf;
import static dev.warren.system.Replicas.awaitInSync;
import static dev.warren.system.Replicas.declareQuorum;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.MessageProperties;
import dev.warren.internal.broker.messaging.KnownQueue;
import dev.warren.internal.common.DurableFiles;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestNode;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import org.junit.jupiter.api.Test;

/** The ways in which mirrored queues have been known to lose messages, or to stop. */
class ReplicaFaultsTest extends SharedClusterTestBase {
  @Test
  void nothingConfirmedIsLostToAKillAStopADrainOrAPartitionOfTheLeader() throws Exception {
    declareQuorum(clients, a, "numbers", Map.of());
    var publisher = new NumberedPublisher(clients.on(c), "numbers");
    publisher.awaitProgress();

    a.kill();
    publisher.awaitProgress();
    a.start().awaitServing();
    Replicas.handTo(a, "numbers");

    a.stop();
    publisher.awaitProgress();
    a.start().awaitServing();
    Replicas.handTo(a, "numbers");

    Cli.run(a, "drain");
    assertThat(Replicas.leader(c, "numbers")).isNotEqualTo(a.name());
    publisher.awaitProgress();
    Cli.run(a, "revive");
    Replicas.handTo(a, "numbers");

    cluster.partition(a);
    awaitInSync(c, "numbers", b, c);
    publisher.awaitProgress();
    cluster.heal();
    cluster.awaitServing();
    Replicas.handTo(a, "numbers");

    publisher.assertAllArrive(consume(clients.on(b), "numbers"), clients.on(c), "numbers");
  }

  @Test
  void oneViewWinsWhenOnlyTwoMembersAreCutOffFromEachOther() throws Exception {
    declareQuorum(clients, a, "partial", Map.of());
    var publisher = new NumberedPublisher(clients.on(c), "partial");
    publisher.awaitProgress();

    cluster.cut(a, b);
    cluster.cut(b, a);
    eventually()
        .until(
            () ->
                Replicas.of(c, "partial").stream().filter(replica -> replica.getInSync()).count()
                    == 2);
    publisher.awaitProgress();
    cluster.heal();

    awaitInSync(c, "partial", a, b, c);
    publisher.assertAllArrive(consume(clients.on(c), "partial"), clients.on(c), "partial");
  }

  @Test
  void belowAMajorityNeitherGetsNorAPurgeDropAMessage() throws Exception {
    Channel channel =
        Replicas.declareQuorum(
            clients, a, "waited", Map.of("x-quorum-initial-group-size", 1, "x-delivery-limit", 1));
    Cli.run(c, "add_member", "waited", b.name());
    awaitInSync(c, "waited", a, b);
    put(channel, "waited", "confirmed");
    b.stop();

    for (int attempt = 0; attempt < 3; attempt++) {
      Channel impatient = clients.on(a);
      impatient.asyncRpc(new AMQP.Basic.Get.Builder().queue("waited").build());
      awaitUnacknowledged("waited", 1);
      clients.hangUp(impatient);
      awaitUnacknowledged("waited", 0);
    }
    KnownQueue waited = Builds.inside(a).messaging().directory().find("/", "waited");
    eventually().until(() -> waited.record().placement().replicas().getRingCount() == 1);
    assertThat(refusalOf(() -> clients.on(a).queuePurge("waited")))
        .contains("too few of its replicas");

    b.start().awaitServing();
    assertThat(drain(channel, "waited")).containsExactly("confirmed*");
  }

  private void awaitUnacknowledged(String queue, int count) {
    eventually()
        .until(
            () ->
                Cli.run(a, "list_queues", "name", "messages_unacknowledged")
                    .contains(queue + "\t" + count));
  }

  @Test
  void aStaleReplicaLeadsOnlyByForce() throws Exception {
    Cli.run(
        c, "set_policy", "pair", "^pair$", "{\"ha-mode\":\"nodes\",\"ha-params\":[\"n1\",\"n2\"]}");
    Channel first = clients.on(a);
    first.queueDeclare("pair", true, false, false, Map.of());
    awaitInSync(c, "pair", a, b);
    put(first, "pair", "on both");
    b.stop();
    put(first, "pair", "on one");
    a.kill();
    b.start().awaitServing();
    eventually().until(() -> Replicas.of(c, "pair").get(1).getState().equals("waiting"));

    assertThat(Replicas.leader(c, "pair")).isEqualTo("n1");
    assertThat(Cli.attempt(c, "transfer_queue_leader", "pair", "n2").failedWith(65))
        .contains("not in sync");
    assertThat(Cli.attempt(c, "forget_cluster_node", "n1").failedWith(65))
        .contains("last in-sync copy", "'pair'", "--force");
    assertThat(Cli.attempt(c, "force_queue_leader", "pair", "n2").failedWith(65))
        .contains("this loses every message", "They are on n1");
    Cli.run(c, "force_queue_leader", "pair", "n2", "--force");

    Channel second = clients.on(c);
    put(second, "pair", "later");
    a.start().awaitServing();
    Replicas.handTo(a, "pair");
    assertThat(drain(second, "pair")).containsExactly("on both", "later");
  }

  @Test
  void aNewReplicaCatchesUpUnderTrafficThoughItsLinkIsCut() throws Exception {
    int backlog = 8_000;
    Channel channel =
        declareQuorum(clients, a, "growing", Map.of("x-quorum-initial-group-size", 1));
    for (int i = 0; i < backlog; i++) {
      channel.basicPublish(
          "",
          "growing",
          MessageProperties.PERSISTENT_BASIC,
          "%01000d".formatted(i).getBytes(UTF_8));
    }
    channel.waitForConfirmsOrDie(AmqpClients.PATIENCE.toMillis());
    var publisher = new NumberedPublisher(clients.on(c), "growing");
    cluster.delay(b, a, Duration.ofMillis(150));

    Cli.run(c, "add_member", "growing", "n2");
    eventually()
        .until(
            () ->
                Replicas.of(c, "growing").stream()
                    .anyMatch(
                        replica ->
                            replica.getState().equals("catching_up")
                                && replica.getMissing() > 0
                                && replica.getMissing() < backlog));
    cluster.cut(a, b);
    eventually().until(() -> !Replicas.of(c, "growing").get(1).getState().equals("catching_up"));
    publisher.awaitProgress();
    cluster.heal();
    awaitInSync(c, "growing", a, b);
    Cli.run(c, "delete_member", "growing", "n1");

    BlockingQueue<String> arrivals = consume(clients.on(c), "growing");
    for (int i = 0; i < backlog; i++) {
      assertThat(Integer.parseInt(next(arrivals))).isEqualTo(i);
    }
    publisher.assertAllArrive(arrivals, channel, "growing");
  }

  @Test
  void aLeaderWhoseDiskHangsHandsOverItsQueueAndTheStore() throws Exception {
    Cli.run(a, "transfer_leadership", a.name());
    declareQuorum(clients, a, "hung", Map.of());
    var publisher = new NumberedPublisher(clients.on(c), "hung");
    publisher.awaitProgress();
    var disk = new HungDisk(a);
    try (disk) {
      Admin.of(c).declareQueue("while hung");
      assertThat(Admin.of(c).status().getLeader()).isNotEqualTo(a.name());
      awaitInSync(c, "hung", b, c);
      publisher.awaitProgress();
    }

    awaitInSync(c, "hung", a, b, c);
    publisher.assertAllArrive(consume(clients.on(b), "hung"), clients.on(c), "hung");
  }

  @Test
  void aNodeThatLostItsMessagesCopiesThemAgainBeforeItLeads() throws Exception {
    put(declareQuorum(clients, a, "wiped", Map.of()), "wiped", "kept");
    cluster.nodes().forEach(TestNode::kill);
    DurableFiles.deleteTree(a.dataFolder().resolve("messages"));

    cluster.nodes().forEach(TestNode::start);
    cluster.awaitServing();
    awaitInSync(c, "wiped", a, b, c);
    Replicas.handTo(a, "wiped");

    assertThat(drain(clients.on(b), "wiped")).containsExactly("kept*");
  }
}
