package dev.warren.system;

import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.HealingTest.removeAllButMessages;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import dev.warren.internal.common.DurableFiles;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A node has its messages but not its metadata. Only its operator may give the messages up. */
class StrandedMessagesTest {
  private static final String GUARDED = "delete its 1 stored messages";

  private final TestCluster cluster = TestCluster.builder().nodes(1).build();
  private final TestNode node = cluster.node(1);
  private final AmqpClients clients = new AmqpClients();
  @TempDir Path backup;

  @BeforeEach
  void strandAMessage() throws Exception {
    Channel channel = clients.on(node.start().awaitServing());
    channel.queueDeclare("classic", true, false, false, null);
    put(channel, "classic", "the only copy");
    node.stop();
    for (String name : List.of("identity", "metadata")) {
      Files.move(node.dataFolder().resolve(name), backup.resolve(name));
    }
  }

  @AfterEach
  void stop() throws Exception {
    clients.close();
    cluster.close();
  }

  private void startAndAwait(String status) {
    node.start();
    eventually().until(() -> Cli.attempt(node, "cluster_status").toString().contains(status));
  }

  private String whatIsGuarded() {
    return Pattern.compile(GUARDED + ", which belong to cluster [-0-9a-f]+")
        .matcher(Cli.attempt(node, "cluster_status").toString())
        .results()
        .findFirst()
        .orElseThrow()
        .group();
  }

  private static String startStranger(TestCluster other) {
    return other.node(1).set("node.name", "stranger").start().awaitServing().clusterAddress();
  }

  private void assertKeptForItsMetadata() throws Exception {
    node.stop();
    removeAllButMessages(node);
    for (Path each : DurableFiles.list(backup)) {
      Files.move(each, node.dataFolder().resolve(each.getFileName()));
    }
    assertThat(drain(clients.on(node.start().awaitServing()), "classic"))
        .containsExactly("the only copy");
  }

  @Test
  void itFormsNoNewClusterEvenWithMetadataSetAside() throws Exception {
    Files.createDirectories(node.dataFolder().resolve("former/earlier"));
    startAndAwait("a new cluster would " + GUARDED);

    assertKeptForItsMetadata();
  }

  @Test
  void itJoinsNoOtherClusterBySeedsOrByAPlainJoin() throws Exception {
    try (TestCluster other = TestCluster.builder().nodes(1).build()) {
      String address = startStranger(other);
      node.set("cluster_formation.classic_config.nodes.1", "stranger@" + address);
      startAndAwait("joining that would " + GUARDED);
      assertThat(Cli.attempt(node, "join_cluster", address).failedWith(65))
          .contains("1 stored messages", "--discard-data");
    }

    assertKeptForItsMetadata();
  }

  @Test
  void aJoinThatIsCutShortLeavesThemGuarded() throws Exception {
    startAndAwait(GUARDED);
    String owned = whatIsGuarded();
    Path obstacle = node.dataFolder().resolve("identity" + DurableFiles.PARTIAL_SUFFIX);
    Files.createDirectories(obstacle.resolve("in the way"));
    try (TestCluster other = TestCluster.builder().nodes(1).build()) {
      Cli.attempt(node, "join_cluster", startStranger(other), "--discard-data");
      eventually().until(() -> !node.isRunning());
    }
    DurableFiles.deleteTree(obstacle);

    startAndAwait("a new cluster would " + GUARDED);
    assertThat(whatIsGuarded()).isEqualTo(owned);
  }

  @Test
  void aResetGivesThemUpAcrossARestart() {
    startAndAwait(GUARDED);

    Cli.run(node, "reset");
    Cli.run(node.restart(), "start_app");

    assertThat(Admin.of(node.awaitServing()).queues()).isEmpty();
  }
}
