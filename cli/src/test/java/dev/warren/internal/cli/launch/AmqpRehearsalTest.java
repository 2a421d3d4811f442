package dev.warren.internal.cli.launch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Node;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AmqpRehearsalTest {
  @Test
  void passesAMessageThroughAQueue(@TempDir Path data) throws Exception {
    Map<String, String> settings =
        Map.of(
            "data_dir",
            data.toString(),
            "listeners.tcp.1",
            "0",
            "admin.listener",
            "0",
            "cluster.listener",
            "0");
    try (Node node = Node.start(Configuration.of(settings))) {
      node.ready().get();
      Call.of("declare_queue", "q", "-n", node.adminAddress()).expect(0);
      AmqpRehearsal.run(node.amqpAddresses().get(0), "q");
      assertThat(node.messaging().meters().acknowledged().count()).isEqualTo(1);
    }
  }
}
