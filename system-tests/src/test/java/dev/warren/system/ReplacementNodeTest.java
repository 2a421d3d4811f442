package dev.warren.system;

import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.Replicas.awaitInSync;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.nio.file.Files;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * A node with a message log and no metadata takes the name of a member that had a queue's last
 * in-sync copy. The log counts as that copy only if it is the member's own.
 */
class ReplacementNodeTest {
  private final TestCluster cluster = TestCluster.builder().spares(2).start();
  private final TestNode lost = cluster.node(1);
  private final TestNode stale = cluster.node(2);
  private final TestNode other = cluster.node(3);
  private final AmqpClients clients = new AmqpClients();

  private void loseTheLastInSyncCopyOfAnEmptiedQueue() throws Exception {
    Cli.run(
        other,
        "set_policy",
        "pair",
        "^pair$",
        "{\"ha-mode\":\"nodes\",\"ha-params\":[\"n1\",\"n2\"]}");
    Channel channel = clients.on(lost);
    channel.queueDeclare("pair", true, false, false, null);
    awaitInSync(other, "pair", lost, stale);
    put(channel, "pair", "on both");
    stale.stop();
    awaitInSync(other, "pair", lost);
    channel.queuePurge("pair");
    storeAMessageAndStop(lost);
    stale.start().awaitServing();
  }

  @AfterEach
  void stop() {
    clients.close();
    cluster.close();
  }

  private void storeAMessageAndStop(TestNode node) throws Exception {
    Channel channel = clients.on(node);
    channel.queueDeclare("on " + node, true, false, false, null);
    put(channel, "on " + node, "stored");
    node.stop();
  }

  private TestNode startWithTheMessagesOf(TestNode donor) throws Exception {
    TestNode heir = cluster.node(4).set("node.name", lost.name());
    Files.createDirectories(heir.dataFolder());
    Files.move(donor.dataFolder().resolve("messages"), heir.dataFolder().resolve("messages"));
    heir.start();
    eventually()
        .until(() -> Cli.attempt(heir, "cluster_status").toString().contains("stored messages"));
    return heir;
  }

  @Test
  void itsOwnLogKeepsItInSync() throws Exception {
    loseTheLastInSyncCopyOfAnEmptiedQueue();
    TestNode heir = startWithTheMessagesOf(lost);

    Cli.run(heir, "join_cluster", other.clusterAddress());

    heir.awaitServing();
    awaitInSync(other, "pair", lost, stale);
    assertThat(drain(clients.on(heir), "pair")).isEmpty();
    assertThat(drain(clients.on(heir), "on " + lost)).containsExactly("stored");
  }

  @Test
  void anotherClustersLogDoesNotTakeThePlaceOfTheCopyThatIsLeft() throws Exception {
    loseTheLastInSyncCopyOfAnEmptiedQueue();
    TestNode heir;
    try (TestCluster foreign = TestCluster.builder().nodes(1).start()) {
      storeAMessageAndStop(foreign.node(1));
      heir = startWithTheMessagesOf(foreign.node(1));
    }

    Cli.run(heir, "join_cluster", other.clusterAddress(), "--discard-data");

    assertTheStaleCopyIsLeft(heir.awaitServing());
  }

  @Test
  void anotherMembersLogIsGuardedAndThenCountsForNoMore() throws Exception {
    TestNode donor = cluster.node(5);
    Cli.run(donor.start().awaitServing(), "join_cluster", other.clusterAddress());
    storeAMessageAndStop(donor.awaitServing());
    Cli.run(other, "forget_cluster_node", donor.name());
    loseTheLastInSyncCopyOfAnEmptiedQueue();
    TestNode heir = startWithTheMessagesOf(donor);

    assertThat(Cli.attempt(heir, "join_cluster", other.clusterAddress()).failedWith(65))
        .contains("1 stored messages", "node " + donor.name());
    Cli.run(heir, "join_cluster", other.clusterAddress(), "--discard-data");

    assertTheStaleCopyIsLeft(heir.awaitServing());
  }

  private void assertTheStaleCopyIsLeft(TestNode heir) throws Exception {
    assertThat(Replicas.of(heir, "pair")).noneMatch(replica -> replica.getInSync());
    Cli.run(other, "force_queue_leader", "pair", stale.name(), "--force");
    assertThat(drain(clients.on(heir), "pair")).containsExactly("on both");
  }
}
