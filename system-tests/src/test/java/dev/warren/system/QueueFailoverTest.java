package dev.warren.system;

import static dev.warren.system.AmqpClients.PATIENCE;
import static dev.warren.system.AmqpClients.consume;
import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.factory;
import static dev.warren.system.AmqpClients.next;
import static dev.warren.system.AmqpClients.publish;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.AmqpClients.reasonOf;
import static dev.warren.system.AmqpClients.refusalOf;
import static dev.warren.system.AmqpClients.report;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.Recoverable;
import com.rabbitmq.client.RecoveryListener;
import dev.warren.internal.common.DurableFiles;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What clients see when the node of their queue dies, stops, drains or is removed. */
class QueueFailoverTest extends SharedClusterTestBase {
  private static final int ROUNDS = Integer.getInteger("failover.rounds", 1);

  private static void declareBound(
      Channel channel, String name, boolean exclusive, boolean autoDelete) throws IOException {
    channel.exchangeDeclare(name, "topic", false, autoDelete, null);
    channel.queueDeclare(name, false, exclusive, autoDelete, null);
    channel.queueBind(name, name, "key.#");
  }

  @Test
  void queuesDeclaredAgainElsewhereOutliveTheCleanUpOfTheDeadNode() throws Exception {
    List<String> names = List.of("transient", "exclusive", "auto-delete");
    long slowest = 0;
    for (int round = 0; round < ROUNDS; round++) {
      Channel before = clients.on(a);
      for (String name : names) {
        declareBound(before, name, name.equals("exclusive"), name.equals("auto-delete"));
        consume(before, name);
      }
      before.queueDeclare("forgotten", false, false, false, null);
      Channel after = clients.on(b);
      a.kill();

      long start = System.nanoTime();
      List<BlockingQueue<String>> inboxes = new ArrayList<>();
      for (String name : names) {
        declareBound(after, name, name.equals("exclusive"), name.equals("auto-delete"));
        inboxes.add(consume(after, name));
      }
      slowest = Math.max(slowest, System.nanoTime() - start);
      a.start().awaitServing();
      awaitNoQueue("forgotten");

      for (TestNode node : cluster.nodes()) {
        Channel publisher = clients.on(node);
        for (int i = 0; i < names.size(); i++) {
          assertThat(publish(publisher, names.get(i), "key.x", node.name())).isTrue();
          assertThat(next(inboxes.get(i))).as(names.get(i)).isEqualTo(node.name());
        }
      }
      for (String name : names) {
        after.queueDelete(name);
      }
      clients.close();
    }
    report("slowest failover of three queues in " + ROUNDS + " rounds", slowest);
  }

  @Test
  void aClientThatHangsUpGetsItsExclusiveQueueBackAtOnceAndALiveOwnerKeepsIt() throws Exception {
    Channel owner = clients.on(a);
    owner.queueDeclare("mine", false, true, false, null);
    for (int round = 0; round < 6 * ROUNDS; round++) {
      Channel next = clients.on(cluster.node(1 + round / 2 % 3));
      clients.hangUp(owner);
      next.queueDeclare("mine", false, true, false, null);
      owner = next;
    }
    assertThat(refusalOf(() -> clients.on(b).queueDeclare("mine", false, true, false, null)))
        .startsWith("405");
    BlockingQueue<String> inbox = consume(owner, "mine");
    Cli.run(b, "delete_queue", "mine");
    assertThat(next(inbox)).isEqualTo("cancelled");
  }

  @Test
  void aDurableQueueWaitsForItsNodeWhileTemporaryOnesAreDeleted() throws Exception {
    Channel home = clients.on(a);
    home.queueDeclare("kept", true, false, false, null);
    home.queueDeclare("kept-idle", true, false, false, null);
    home.queueDeclare("kept-unconsumed", true, false, true, null);
    home.queueDeclare("gone-consumed", true, false, true, null);
    home.queueDeclare("gone-exclusive", false, true, false, null);
    consume(home, "gone-consumed");
    Channel remote = clients.on(b);
    put(remote, "kept", "before");
    put(remote, "kept-unconsumed", "waiting");
    BlockingQueue<String> inbox = consume(remote, "kept-idle");
    eventually()
        .until(
            () ->
                Builds.inside(a)
                    .messaging()
                    .directory()
                    .find("/", "gone-consumed")
                    .record()
                    .isTemporary());

    a.kill();
    assertThat(next(inbox)).isEqualTo("cancelled");
    assertThat(publish(remote, "", "kept", "refused")).isFalse();
    assertThat(refusalOf(() -> clients.on(b).queueDeclare("kept", true, false, false, null)))
        .startsWith("404")
        .contains("home node 'n1' of durable queue 'kept'");
    assertThat(refusalOf(() -> clients.on(b).basicGet("kept", true))).startsWith("404");
    assertThat(refusalOf(() -> consume(clients.on(b), "kept"))).startsWith("404");
    assertThat(refusalOf(() -> clients.on(b).queueDelete("kept", false, true))).startsWith("404");
    remote.queueDelete("kept-idle");
    awaitNoQueue("gone-");

    awaitSeenByAll(a.start().awaitServing());
    eventually().ignoreExceptions().until(() -> clients.on(b).messageCount("kept") == 1);
    put(remote, "kept", "after");
    assertThat(drain(remote, "kept")).containsExactly("before*", "after");

    // It is first consumed in a later run of its node than the one that declared it.
    BlockingQueue<String> late = consume(remote, "kept-unconsumed");
    assertThat(next(late)).isEqualTo("waiting");
    eventually()
        .until(
            () ->
                Builds.inside(b)
                    .messaging()
                    .directory()
                    .find("/", "kept-unconsumed")
                    .record()
                    .isTemporary());
    assertThat(
            refusalOf(
                () -> clients.on(b).queueDeclare("kept-unconsumed", false, false, true, null)))
        .startsWith("406");
    put(clients.on(c), "kept-unconsumed", "still there");
    assertThat(next(late)).isEqualTo("still there");
    remote.close();
    awaitNoQueue("kept-unconsumed");
  }

  @Test
  void deadLettersWaitForAQueueWhoseNodeIsDownAndReachTheOthersOnce() throws Exception {
    Channel near = clients.on(b);
    near.exchangeDeclare("morgue", "fanout", true);
    clients.on(a).queueDeclare("morgue-far", true, false, false, null);
    near.queueDeclare("morgue-near", true, false, false, null);
    near.queueBind("morgue-far", "morgue", "");
    near.queueBind("morgue-near", "morgue", "");
    near.queueDeclare(
        "dying",
        true,
        false,
        false,
        Map.of("x-message-ttl", 0, "x-dead-letter-exchange", "morgue"));
    a.stop();
    // Enough of them for some to be on their way while others are waiting to be sent again.
    String[] bodies = IntStream.range(0, 300).mapToObj(Integer::toString).toArray(String[]::new);
    put(near, "dying", bodies);
    eventually().until(() -> near.messageCount("morgue-near") == bodies.length);
    awaitSeenByAll(a.start().awaitServing());
    eventually().until(() -> near.messageCount("morgue-far") == bodies.length);
    assertThat(drain(near, "morgue-far")).containsExactly(bodies);
    assertThat(drain(near, "morgue-near")).containsExactly(bodies);
  }

  @Test
  void theJavaClientRecoversItsTopologyAndConsumerAcrossARestart() throws Exception {
    ConnectionFactory factory = factory(a);
    factory.setAutomaticRecoveryEnabled(true);
    factory.setNetworkRecoveryInterval(200);
    Connection connection = clients.connect(factory);
    Channel channel = connection.createChannel();
    var recovered = new CompletableFuture<Void>();
    ((Recoverable) connection)
        .addRecoveryListener(
            new RecoveryListener() {
              @Override
              public void handleRecovery(Recoverable which) {
                recovered.complete(null);
              }

              @Override
              public void handleRecoveryStarted(Recoverable which) {}
            });
    channel.exchangeDeclare("news", "fanout", false, true, null);
    String queue = channel.queueDeclare().getQueue();
    channel.queueBind(queue, "news", "");
    BlockingQueue<String> inbox = consume(channel, queue);

    a.restart();
    assertThat(recovered).succeedsWithin(PATIENCE);
    assertThat(publish(clients.on(b), "news", "", "again")).isTrue();
    assertThat(next(inbox)).isEqualTo("again");
    assertThat(Admin.of(c).queues()).doesNotContain(queue);
  }

  @Test
  void aDrainedNodeTurnsClientsAwayAndItsQueuesStillServeTheOthers() throws Exception {
    Channel local = clients.on(a);
    local.queueDeclare("drained", true, false, false, null);
    local.queueDeclare("owned", false, true, false, null);
    put(local, "drained", "unacknowledged");
    local.basicGet("drained", false);

    Cli.run(a, "drain");
    try {
      eventually().until(() -> !local.getConnection().isOpen());
      assertThat(reasonOf(local.getConnection().getCloseReason()))
          .startsWith("320")
          .contains("maintenance");
      assertThatThrownBy(() -> clients.on(a)).isInstanceOf(ConnectException.class);
      awaitNoQueue("owned");
      Channel remote = clients.on(b);
      put(remote, "drained", "during");
      assertThat(drain(remote, "drained")).containsExactly("unacknowledged*", "during");
    } finally {
      Cli.run(a, "revive");
    }
    put(clients.on(a.awaitServing()), "drained", "after");
    assertThat(drain(clients.on(c), "drained")).containsExactly("after");
  }

  @Test
  void aRemovedNodesDurableQueuesStartAgainEmptyWithTheirBindings() throws Exception {
    Channel home = clients.on(a);
    home.queueDeclare("orphan", true, false, false, null);
    home.queueBind("orphan", "amq.direct", "orphan");
    put(home, "orphan", "x".repeat(2 << 20), "lost");
    Cli.run(a, "drain");
    Cli.run(a, "reset");

    Channel remote = clients.on(b);
    eventually()
        .until(
            () ->
                publish(remote, "amq.direct", "orphan", "new")
                    && remote.messageCount("orphan") > 0);
    eventually().until(() -> MessageDurabilityTest.storedBytes(a) < 2 << 20);
    Cli.run(a, "join_cluster", c.clusterAddress());
    Channel rejoined = clients.on(a.awaitServing());
    assertThat(drain(rejoined, "orphan")).containsExactly("new");
    rejoined.queueDeclare("fresh", true, false, false, null);
    put(remote, "fresh", "works");
    assertThat(drain(rejoined, "fresh")).containsExactly("works");
  }

  @Test
  void aNodeThatRejoinsWithOnlyItsMessagesKeepsThem() throws Exception {
    Channel home = clients.on(a);
    home.queueDeclare("salvaged", true, false, false, null);
    put(home, "salvaged", "kept");
    a.stop();
    for (Path each : DurableFiles.list(a.dataFolder())) {
      if (!each.endsWith("messages")) {
        DurableFiles.deleteTree(each);
      }
    }
    awaitSeenByAll(a.start().awaitServing());
    assertThat(drain(clients.on(b), "salvaged")).containsExactly("kept");
  }
}
