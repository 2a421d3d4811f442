package dev.warren.system;

import static dev.warren.system.AmqpClients.PATIENCE;
import static dev.warren.system.AmqpClients.consume;
import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.next;
import static dev.warren.system.AmqpClients.publish;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.AmqpClients.refusalOf;
import static dev.warren.system.AmqpClients.report;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.MessageProperties;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.testcluster.Builds;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;

/** Queues while the network between their nodes is broken. */
class QueuePartitionTest extends SharedClusterTestBase {
  @Test
  void aNodeThatCannotReachALiveOwnerDoesNotTakeItsQueue() throws Exception {
    Channel owner = clients.on(a);
    owner.queueDeclare("owned", false, true, false, null);
    BlockingQueue<String> inbox = consume(owner, "owned");
    Channel rival = clients.on(b);
    cluster.cut(a, b);
    cluster.cut(b, a);
    assertThat(publish(rival, "", "owned", "across the cut")).isFalse();
    assertThat(refusalOf(() -> rival.queueDeclare("owned", false, true, false, null)))
        .startsWith("405");
    put(clients.on(c), "owned", "still mine");
    assertThat(next(inbox)).isEqualTo("still mine");
  }

  @Test
  void aNodeThatIsCutOffNeverConfirmsByItsStaleViewAndCleansUpLater() throws Exception {
    Channel stale = clients.on(a);
    Channel declarer = clients.on(a);
    Channel owner = clients.on(a);
    owner.queueDeclare("owned-in-minority", false, true, false, null);
    Channel committer = clients.on(a).getConnection().createChannel();
    committer.txSelect();
    committer.basicPublish("", "owned-in-minority", null, new byte[] {'t'});
    committer.exchangeDeclarePassive("amq.direct");
    clients.on(b).queueDeclare("owned-in-majority", false, true, false, null);
    Messaging cutOff = Builds.inside(a).messaging();
    cluster.partition(a);
    var thoughtEnded =
        cutOff.liveness().hasEnded(cutOff.directory().find("/", "owned-in-majority").record());
    Channel majority = clients.on(b);
    majority.queueDeclare("new", true, false, false, null);
    majority.queueBind("new", "amq.direct", "new");

    // By its own view the message is unroutable, which would be confirmed.
    stale.basicPublish("amq.direct", "new", MessageProperties.PERSISTENT_BASIC, new byte[] {'m'});
    clients.hangUp(owner);
    var commit = CompletableFuture.supplyAsync(() -> refusalOf(committer::txCommit));
    long start = System.nanoTime();
    assertThat(refusalOf(() -> declarer.queueDeclare("refused", true, false, false, null)))
        .contains("majority");
    report("refusal of a declaration without a majority", System.nanoTime() - start);
    assertThat(stale.waitForConfirms(PATIENCE.toMillis())).isFalse();
    assertThat(commit).succeedsWithin(PATIENCE).asString().contains("majority");
    awaitNoQueue("owned-in-minority");
    assertThat(thoughtEnded.join()).as("the verdict on a live queue of the majority").isFalse();

    cluster.heal();
    eventually().until(() -> publish(stale, "amq.direct", "new", "healed"));
    assertThat(drain(majority, "new")).containsExactly("healed");
    assertThat(Admin.of(a).queues()).doesNotContain("refused");
  }

  @Test
  void aNodeThatIsCutOffLetsNoQueueExpireByAPolicyThatHasBeenCleared() throws Exception {
    Channel channel = clients.on(a);
    channel.queueDeclare("reprieved", true, false, false, null);
    channel.basicConsume("reprieved", false, "keeper", (tag, got) -> {}, tag -> {});
    put(channel, "reprieved", "confirmed");
    Cli.run(b, "set_policy", "brief", "^reprieved$", "{\"expires\":1}");
    cluster.partition(a);
    Cli.run(b, "clear_policy", "brief");

    channel.basicCancel("keeper");
    channel.close();
    cluster.heal();
    cluster.awaitServing();
    // The node writes its deletions in order.
    Channel owner = clients.on(a);
    owner.queueDeclare("marker", false, true, false, null);
    clients.hangUp(owner);
    awaitNoQueue("marker");

    assertThat(drain(clients.on(b), "reprieved")).containsExactly("confirmed*");
  }

  @Test
  void anOwnerThatLeavesWithoutAMajorityIsCleanedUpAfterwards() throws Exception {
    Channel owner = clients.on(c);
    owner.queueDeclare("orphan-exclusive", false, true, false, null);
    owner.queueDeclare("orphan-auto-delete", false, false, true, null);
    consume(owner, "orphan-auto-delete");
    a.kill();
    b.kill();
    eventually().until(() -> !c.isServing());
    clients.hangUp(owner);
    eventually().until(() -> Builds.inside(c).messaging().clients().all().isEmpty());

    a.start();
    b.start();
    cluster.awaitServing();
    awaitNoQueue("orphan-");
  }

  @Test
  void whatIsDeliveredIntoABrokenLinkComesAgainUncounted() throws Exception {
    Map<String, Object> alone = Map.of("x-quorum-initial-group-size", 1, "x-delivery-limit", 0);
    Channel publisher = Replicas.declareQuorum(clients, a, "auto-ack", alone);
    Replicas.declareQuorum(clients, a, "manual", alone);
    BlockingQueue<String> automatic = consume(clients.on(b), "auto-ack");
    BlockingQueue<String> manual = new LinkedBlockingQueue<>();
    clients
        .on(b)
        .basicConsume(
            "manual", false, (tag, got) -> manual.add(new String(got.getBody(), UTF_8)), tag -> {});
    cluster.cut(a, b);
    cluster.cut(b, a);

    put(publisher, "auto-ack", "confirmed");
    put(publisher, "manual", "confirmed");
    eventually()
        .until(() -> publisher.consumerCount("auto-ack") + publisher.consumerCount("manual") == 0);
    cluster.heal();

    assertThat(next(automatic)).isEqualTo("confirmed");
    assertThat(next(manual)).isEqualTo("confirmed");
  }
}
