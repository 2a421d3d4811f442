package dev.warren.system;

import static dev.warren.system.AmqpClients.consume;
import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.next;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.Replicas.awaitInSync;
import static dev.warren.system.Replicas.declareQuorum;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.Channel;
import dev.warren.internal.common.DurableFiles;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A node with a flipped byte on its disk is healed from its peers, by the manual's steps. */
class HealingTest extends SharedClusterTestBase {
  @Override
  TestCluster.Builder plan() {
    return super.plan()
        .set("metadata.snapshot_entries", "5")
        .set("metadata.log_segment_size", "4KiB");
  }

  private static List<Path> files(TestNode node, String names) throws IOException {
    try (Stream<Path> all = Files.walk(node.dataFolder())) {
      return all.filter(file -> file.getFileName().toString().matches(names)).sorted().toList();
    }
  }

  private static void flip(Path file, long position) throws IOException {
    try (var open = new RandomAccessFile(file.toFile(), "rw")) {
      open.seek(position);
      int sound = open.read();
      open.seek(position);
      open.write(sound ^ 1);
    }
  }

  private static Path segmentWith(TestNode node, String body) throws IOException {
    for (Path segment : files(node, ".*\\.log")) {
      if (Files.readString(segment, ISO_8859_1).contains(body)) {
        return segment;
      }
    }
    throw new AssertionError(node + " has not stored " + body);
  }

  private static void damage(TestNode node, String body) throws IOException {
    Path segment = segmentWith(node, body);
    flip(segment, Files.readString(segment, ISO_8859_1).indexOf(body));
  }

  static void removeAllButMessages(TestNode node) throws IOException {
    for (Path each : DurableFiles.list(node.dataFolder())) {
      if (!each.endsWith("messages")) {
        DurableFiles.deleteTree(each);
      }
    }
  }

  private void leaveOnly(TestNode kept, String queue) {
    awaitInSync(c, queue, a, b, c);
    cluster.nodes().stream()
        .filter(node -> node != kept)
        .forEach(node -> Cli.run(c, "delete_member", queue, node.name()));
  }

  @Test
  void damagedMetadataIsCopiedFromThePeersAndTheMessagesStay() throws Exception {
    Channel channel = declareQuorum(clients, a, "replicated", Map.of());
    channel.queueDeclare("classic", true, false, false, null);
    put(channel, "replicated", "on three");
    put(channel, "classic", "on one");
    a.stop();
    Path segment = files(a, "log_inprogress.*").get(0);
    flip(segment, 0);
    assertThatThrownBy(a::start)
        .hasMessageContainingAll(segment + " is damaged", "all but messages/");

    removeAllButMessages(a);
    awaitSeenByAll(a.start().awaitServing());

    assertThat(Cli.export(a)).isEqualTo(Cli.export(c));
    leaveOnly(a, "replicated");
    assertThat(drain(clients.on(b), "replicated")).containsExactly("on three");
    assertThat(drain(clients.on(b), "classic")).containsExactly("on one");
  }

  @Test
  void aLeaderWhoseSnapshotIsDamagedStillBringsANodeUpToDate() throws Exception {
    b.wipe();
    for (int i = 0; !files(c, "log_(inprogress_)?0(-.*)?").isEmpty(); i++) {
      Admin.of(c).declareQueue("purges the log " + i);
    }
    // Only the leader's snapshots are damaged, and it has the same ones when the node asks.
    c.set("metadata.snapshot_entries", "10000").restart().awaitServing();
    eventually().until(() -> Cli.attempt(c, "transfer_leadership", c.name()).exitCode() == 0);
    for (Path snapshot : files(c, "snapshot\\.[0-9_]*")) {
      flip(snapshot, Files.size(snapshot) / 2);
    }

    assertThat(Cli.export(b.start().awaitServing())).isEqualTo(Cli.export(c));
    assertThat(cluster.leader()).isSameAs(c);
  }

  @Test
  void aLeaderThatCannotReadAMessageLetsAFollowerDeliverItInItsPlace() throws Exception {
    List<String> bodies = IntStream.range(0, 20).mapToObj(i -> "read " + i + ".").toList();
    put(declareQuorum(clients, b, "read", Map.of()), "read", bodies.toArray(String[]::new));
    // A follower keeps no message in its heap.
    Replicas.handTo(a, "read");
    double found = Admin.of(a).count("warren.log.damage");
    damage(a, "read 7.");

    Channel channel = clients.on(c);
    BlockingQueue<String> arrivals = consume(channel, "read");

    for (String body : bodies) {
      assertThat(next(arrivals)).isEqualTo(body);
    }
    assertThat(Admin.of(a).count("warren.log.damage")).isGreaterThan(found);
    awaitInSync(c, "read", a, b, c);
  }

  @Test
  void aLeaderThatCannotReadAMessageForANewReplicaFetchesItAgain() throws Exception {
    put(declareQuorum(clients, a, "fed", Map.of()), "fed", "fed 1", "fed 2", "fed 3");
    Cli.run(c, "delete_member", "fed", c.name());
    damage(a, "fed 2");

    Cli.run(c, "add_member", "fed", c.name());

    leaveOnly(a, "fed");
    assertThat(drain(clients.on(b), "fed")).containsExactly("fed 1", "fed 2", "fed 3");
  }

  @Test
  void aRestartWithoutIndexesFetchesAFollowersDamagedMessages() throws Exception {
    Channel channel = declareQuorum(clients, b, "latent", Map.of());
    put(channel, "latent", "latent 1", "latent 2");
    clients.on(a).queueDeclare("beside", true, false, false, null);
    put(channel, "beside", "spared", "x".repeat(1 << 20), "in the next segment");
    Path segment = segmentWith(a, "latent 1");
    eventually().until(() -> Files.exists(Path.of(segment.toString().replace(".log", ".index"))));
    a.stop();
    damage(a, "latent 1");

    for (Path index : files(a, ".*\\.index")) {
      Files.delete(index);
    }
    awaitSeenByAll(a.start().awaitServing());

    assertThat(Admin.of(a).count("warren.log.damage")).isPositive();
    leaveOnly(a, "latent");
    assertThat(drain(channel, "latent")).containsExactly("latent 1", "latent 2");
    assertThat(drain(channel, "beside")).hasSize(3).startsWith("spared");
  }
}
