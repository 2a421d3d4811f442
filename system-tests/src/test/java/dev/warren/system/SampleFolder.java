package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A small data folder, as one release wrote it, with what that release then said of its content.
 * The vhost {@code early} is in a snapshot, and the vhost {@code late} only in the log.
 */
record SampleFolder(Path archive) {
  private static final List<String> VHOSTS = List.of("early", "late");

  /** The archive has the folder as each of these leaves it. */
  enum Ending {
    STOP("data"),
    /** With filler, a preallocated log and no note of what was delivered. */
    KILL("killed");

    private final String folder;

    Ending(String folder) {
      this.folder = folder;
    }
  }

  void unpackInto(Path dataFolder, Ending ending) throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(archive)) {
      copy(zip.getPath(ending.folder), dataFolder);
    }
  }

  /**
   * Holds a node that was started on the folder to all that was recorded, and empties its queues.
   */
  void assertHeldBy(TestNode node, Ending ending) throws Exception {
    try (FileSystem zip = FileSystems.newFileSystem(archive)) {
      assertThat(SampleDefinitions.describe(node, VHOSTS))
          .isEqualTo(Files.readString(zip.getPath("definitions.txt")));
      VHOSTS.forEach(vhost -> SampleDefinitions.awaitTransientQueueGone(node, vhost));
      Duration age =
          Duration.between(
              Instant.parse(Files.readString(zip.getPath("written.txt"))), Instant.now());
      assertThat(SampleMessages.drain(node, VHOSTS, age))
          .containsExactlyElementsOf(
              SampleMessages.dueAt(age, Files.readAllLines(messagesIn(zip, ending))));
    }
  }

  private static Path messagesIn(FileSystem zip, Ending ending) {
    return zip.getPath(ending.folder + "-messages.txt");
  }

  /** Makes the archive with this release. */
  void write() throws Exception {
    try (TestCluster cluster =
            TestCluster.builder()
                .nodes(1)
                .set("metadata.snapshot_entries", "5")
                .set("messaging.segment_size", "32KiB")
                .start();
        FileSystem zip = FileSystems.newFileSystem(archive, Map.of("create", "true"))) {
      TestNode node = cluster.node(1);
      Files.writeString(zip.getPath("written.txt"), Instant.now().toString());
      SampleDefinitions.declare(node, "early");
      SampleMessages.publishBulk(node, "early");
      SampleMessages.publish(node, "early");
      awaitTwoSnapshots(node);
      node.set("metadata.snapshot_entries", "10000").set("messaging.segment_size", "1MiB");
      node.restart().awaitServing();
      SampleDefinitions.declare(node, "late");
      SampleDefinitions.importInParts(node);
      SampleMessages.publish(node, "late");
      Files.writeString(zip.getPath("definitions.txt"), SampleDefinitions.describe(node, VHOSTS));

      Instant expiry = SampleMessages.publishBrief(node, "late");
      // The node is idle, so its files are as a kill would leave them.
      keep(node, zip, Ending.KILL);
      node.stop();
      keep(node, zip, Ending.STOP);
      assertThat(Instant.now()).as("the end, before the brief message expires").isBefore(expiry);

      for (Ending ending : Ending.values()) {
        node.wipe();
        copy(zip.getPath(ending.folder), node.dataFolder());
        List<String> messages =
            SampleMessages.drain(node.start().awaitServing(), VHOSTS, Duration.ZERO);
        SampleMessages.assertAsPublished(messages);
        Files.write(messagesIn(zip, ending), messages);
      }
    }
  }

  /** The first may have been begun before the last change. */
  private static void awaitTwoSnapshots(TestNode node) throws IOException {
    List<Path> before = snapshots(node);
    AmqpClients.eventually()
        .ignoreExceptions()
        .until(
            () -> {
              Cli.run(node, "set_global_parameter", "padding", Long.toString(System.nanoTime()));
              return snapshots(node).stream().noneMatch(before::contains);
            });
  }

  private static List<Path> snapshots(TestNode node) throws IOException {
    try (Stream<Path> files = Files.walk(node.dataFolder())) {
      return files.filter(file -> file.getFileName().toString().startsWith("snapshot")).toList();
    }
  }

  private static void keep(TestNode node, FileSystem zip, Ending ending) throws IOException {
    copy(node.dataFolder(), zip.getPath(ending.folder));
    Files.delete(zip.getPath(ending.folder, "admin.token"));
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
