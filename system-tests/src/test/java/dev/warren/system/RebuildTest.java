package dev.warren.system;

import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.Replicas.awaitInSync;
import static dev.warren.system.Replicas.declareQuorum;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import dev.warren.admin.v1.GetReplicasResponse;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RebuildTest {
  @Test
  void everyQueueServesThoughABlankNodeTakesALostMembersNameAtOnce() throws Exception {
    try (TestCluster cluster = TestCluster.builder().start();
        var clients = new AmqpClients()) {
      TestNode lost = cluster.node(1);
      TestNode survivor = cluster.node(2);
      Channel channel = declareQuorum(clients, lost, "stale", Map.of());
      declareQuorum(clients, lost, "elsewhere", Map.of("x-quorum-initial-group-size", 1));
      channel.queueDeclare("classic", true, false, false, null);
      put(channel, "stale", "copied");
      survivor.stop();
      put(channel, "stale", "missed");
      cluster.node(3).wipe();
      lost.wipe();

      rebuild(survivor).succeeded();
      survivor.start().awaitServing();
      List<String> queues = List.of("stale", "elsewhere", "classic");
      assertThat(Replicas.of(survivor, "stale"))
          .extracting(GetReplicasResponse.Replica::getNode)
          .containsExactly(survivor.name());
      Channel after = clients.on(lost.start().awaitServing());

      assertThat(drain(after, "stale")).containsExactly("copied");
      Cli.run(survivor, "grow", lost.name(), "all");
      awaitInSync(survivor, "stale", survivor, lost);
      for (String queue : queues) {
        put(after, queue, "new");
        assertThat(drain(after, queue)).containsExactly("new");
      }
    }
  }

  @Test
  void aLaterReleasesFolderIsRefusedUntouched() throws Exception {
    try (TestCluster cluster = TestCluster.builder().nodes(1).start()) {
      TestNode node = cluster.node(1);
      Path identity = node.dataFolder().resolve("identity");
      node.stop();
      byte[] beforeTheUpgrade = Files.readAllBytes(identity);
      Builds.use(node, Builds.later(2, List.of())).start().awaitServing().stop();

      assertRefusedUntouched(node);

      // As if the node had died with the upgrade in its log, and not yet applied.
      Files.write(identity, beforeTheUpgrade);
      assertRefusedUntouched(node);
    }
  }

  private static void assertRefusedUntouched(TestNode node) throws IOException {
    Map<Path, String> before = Flags.contents(node.dataFolder());
    assertThat(rebuild(node).failedWith(65)).contains("at version 2", "run a later release");
    assertThat(Flags.contents(node.dataFolder())).isEqualTo(before);
  }

  private static Cli rebuild(TestNode node) {
    return Cli.alone(
        "", List.of("rebuild_cluster", "--config", node.configFile().toString(), "--force"));
  }
}
