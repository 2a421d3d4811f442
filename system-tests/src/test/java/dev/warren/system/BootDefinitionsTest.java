package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BootDefinitionsTest {
  @Test
  void definitionsThatNeedAFlagKeepTheNodeUpUntilItIsEnabled(@TempDir Path folder)
      throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("definitions.json"),
            Topologies.json(
                "{'queues':[{'vhost':'/','name':'q','durable':true,'arguments':{'x-queue-type':'quorum'}}]}"));
    try (TestCluster cluster =
        TestCluster.builder()
            .nodes(1)
            .set("feature_flags.initial", "none")
            .set("load_definitions", file.toString())
            .build()) {
      TestNode node = cluster.node(1).start();
      FormationTest.awaitState(node, "catching_up", "run enable_feature_flag quorum_queue");
      Cli.run(node, "enable_feature_flag", "quorum_queue");
      assertThat(Admin.of(node.awaitServing()).queues()).containsExactly("q");
    }
  }
}
