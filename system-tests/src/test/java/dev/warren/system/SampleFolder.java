package dev.warren.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A small data folder, as one release wrote it, with what that release then said of its content.
 */
record SampleFolder(Path archive) {
  static final Map<String, List<String>> MESSAGES =
      Map.of("orders", bodies(2, 12), "audit", bodies(0, 12), "safe", bodies(0, 12));

  private static List<String> bodies(int from, int to) {
    return IntStream.range(from, to).mapToObj(number -> number + "-".repeat(500)).toList();
  }

  /** What a release must say of the folder, apart from its messages. */
  static String describe(TestNode node) {
    return String.join(
        "\n",
        Cli.run(node, "-s", "list_users"),
        Cli.run(node, "-s", "list_permissions", "-p", "shop"),
        Cli.run(node, "-s", "list_policies"),
        Cli.run(node, "-s", "list_queues", "name", "durable", "arguments", "type"),
        Cli.run(
            node,
            "-s",
            "list_bindings",
            "source_name",
            "destination_name",
            "routing_key",
            "arguments"),
        Admin.of(node).route("events", "order.created").toString(),
        Flags.state(node, "early")
            + " "
            + Flags.state(node, "late")
            + " "
            + Flags.state(node, "never"));
  }

  String description() throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(archive)) {
      return Files.readString(zip.getPath("description.txt"));
    }
  }

  void unpackInto(Path dataFolder) throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(archive)) {
      copy(zip.getPath("data"), dataFolder);
    }
  }

  /**
   * Makes the archive with this release. Some of the metadata is in a snapshot, and some only in
   * the log.
   */
  void write() throws Exception {
    try (TestCluster cluster =
            TestCluster.builder()
                .nodes(1)
                .set("metadata.snapshot_entries", "5")
                .set("messaging.segment_size", "4KiB")
                .start();
        var clients = new AmqpClients()) {
      TestNode node = cluster.node(1);
      declareEarly(node);
      AmqpClients.eventually().until(() -> holds(node, "snapshot"));
      node.set("metadata.snapshot_entries", "10000").restart().awaitServing();
      Cli.run(node, "declare_queue", "safe", "--type", "quorum");
      Cli.run(node, "bind", "events", "safe", "--key", "*.created");
      Cli.run(node, "declare_feature_flag", "late", "--depends-on", "early");
      Flags.enable(node, "late");
      Channel channel = clients.on(node);
      for (String body : bodies(0, 12)) {
        assertThat(AmqpClients.publish(channel, "events", "order.created", body)).isTrue();
      }
      for (String body : bodies(0, 2)) {
        assertThat(new String(channel.basicGet("orders", true).getBody(), UTF_8)).isEqualTo(body);
      }
      AmqpClients.eventually().until(() -> holds(node, ".index"));
      String description = describe(node);
      node.stop();
      Files.delete(node.dataFolder().resolve("admin.token"));
      try (FileSystem zip = FileSystems.newFileSystem(archive, Map.of("create", "true"))) {
        Files.writeString(zip.getPath("description.txt"), description);
        copy(node.dataFolder(), zip.getPath("data"));
      }
    }
  }

  private static void declareEarly(TestNode node) {
    Stream.of(
            "add_vhost shop",
            "add_user clerk sample-only",
            "set_user_tags clerk monitoring",
            "set_permissions -p shop clerk ^a ^b ^c",
            "set_policy long ^audit$ {\"max-length\":1000}",
            "declare_exchange events --type topic",
            "declare_exchange sifted --type amqp-filter",
            "declare_queue orders --arguments {\"x-max-priority\":3}",
            "declare_queue audit",
            "bind events orders --key order.#",
            "bind events audit --key #",
            "bind sifted audit --filter amount>100",
            "declare_feature_flag early",
            "declare_feature_flag never")
        .forEach(command -> Cli.run(node, command.split(" ", -1)));
    Flags.enable(node, "early");
  }

  private static boolean holds(TestNode node, String namePart) throws IOException {
    try (Stream<Path> files = Files.walk(node.dataFolder())) {
      return files.anyMatch(file -> file.getFileName().toString().contains(namePart));
    }
  }

  private static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.toList()) {
        Path copy = to.resolve(from.relativize(file).toString());
        if (Files.isDirectory(file)) {
          Files.createDirectories(copy);
        } else {
          Files.copy(file, copy);
        }
      }
    }
  }
}
