package dev.warren.system;

import static dev.warren.system.AmqpClients.consume;
import static dev.warren.system.AmqpClients.drain;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.publish;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.AmqpClients.refusalOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.MessageProperties;
import com.rabbitmq.client.ShutdownSignalException;
import dev.warren.internal.common.DurableFiles;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What one node's disk keeps, and gives back. */
class MessageDurabilityTest {
  private static final int KILLS = Integer.getInteger("durability.kills", 2);
  private static final int SEGMENT_BYTES = 64 << 10;

  private final AmqpClients clients = new AmqpClients();

  private static TestCluster.Builder oneNode() {
    return TestCluster.builder()
        .nodes(1)
        .set("messaging.segment_size", Integer.toString(SEGMENT_BYTES));
  }

  static long storedBytes(TestNode node) throws IOException {
    return DurableFiles.list(node.dataFolder().resolve("messages")).stream()
        .mapToLong(file -> file.toFile().length())
        .sum();
  }

  @AfterEach
  void disconnect() {
    clients.close();
  }

  private static boolean isPersistent(long number) {
    return number % 5 != 0;
  }

  private static byte[] bodyOf(long number) {
    var random = new Random(number);
    byte[] body = new byte[Long.BYTES + random.nextInt(number % 97 == 0 ? 300_000 : 2000)];
    random.nextBytes(body);
    return ByteBuffer.wrap(body).putLong(number).array();
  }

  @Test
  void confirmedMessagesSurviveKillsAtRandomMomentsInOrder() throws Exception {
    var random = new Random(KILLS);
    try (TestCluster cluster = oneNode().processes().start()) {
      TestNode node = cluster.node(1);
      long checked = 0;
      for (int kill = 0; kill < KILLS; kill++) {
        Channel channel = clients.on(node);
        for (String queue : List.of("kept", "busy")) {
          channel.queueDeclare(queue, true, false, false, null);
          channel.queueBind(queue, "amq.fanout", "");
          channel.queuePurge(queue);
        }
        // The two share their bodies, so releases and deletions go on beside the writes.
        consume(clients.on(node), "busy");
        NavigableSet<Long> confirmed =
            publishUntilKilled(channel, node, 200 + random.nextInt(3000));
        node.start().awaitServing();

        List<Long> found = takeAll(clients.on(node));
        assertThat(found)
            .isSorted()
            .doesNotHaveDuplicates()
            .allMatch(MessageDurabilityTest::isPersistent);
        confirmed.removeIf(number -> !isPersistent(number));
        assertThat(confirmed).isNotEmpty();
        checked += confirmed.size();
        found.forEach(confirmed::remove);
        assertThat(confirmed).as("confirmed and lost").isEmpty();
        assertThat(Admin.of(node).count("warren.log.damage")).isZero();
        clients.close();
      }
      System.out.printf("measured: %d confirmed messages survived %d kills%n", checked, KILLS);
    }
  }

  private static NavigableSet<Long> publishUntilKilled(Channel channel, TestNode node, int killAt) {
    NavigableSet<Long> open = new ConcurrentSkipListSet<>();
    NavigableSet<Long> confirmed = new ConcurrentSkipListSet<>();
    var enough = new CompletableFuture<Void>();
    CompletableFuture<Void> killed = enough.thenRunAsync(node::kill);
    channel.addConfirmListener(
        (number, multiple) -> {
          Set<Long> covered = open.subSet(multiple ? 0 : number, true, number, true);
          confirmed.addAll(covered);
          covered.clear();
          if (number >= killAt) {
            enough.complete(null);
          }
        },
        (number, multiple) -> enough.completeExceptionally(new AssertionError("a nack")));
    try {
      for (long number = 1; !killed.isDone(); number++) {
        open.add(number);
        channel.basicPublish(
            "amq.fanout",
            "",
            isPersistent(number) ? MessageProperties.PERSISTENT_BASIC : null,
            bodyOf(number));
      }
    } catch (IOException | ShutdownSignalException e) {
      assertThat(enough).as("the kill, as the cause of %s", e).isDone();
    }
    killed.join();
    return confirmed;
  }

  private static List<Long> takeAll(Channel channel) throws IOException {
    long count = channel.messageCount("kept");
    BlockingQueue<byte[]> bodies = new LinkedBlockingQueue<>();
    channel.basicConsume(
        "kept", true, (tag, delivery) -> bodies.add(delivery.getBody()), tag -> {});
    eventually().until(() -> bodies.size() == count);
    assertThat(bodies)
        .allMatch(body -> Arrays.equals(body, bodyOf(ByteBuffer.wrap(body).getLong())));
    return bodies.stream().map(body -> ByteBuffer.wrap(body).getLong()).toList();
  }

  @Test
  void restartsKeepRedeliveredFlagsAndDeadLettersAndSpaceComesBack() throws Exception {
    try (TestCluster cluster = oneNode().start()) {
      TestNode node = cluster.node(1);
      Channel channel = clients.on(node);
      channel.queueDeclare("q", true, false, false, null);
      put(channel, "q", "acknowledged", "delivered", "waiting");
      channel.basicAck(channel.basicGet("q", false).getEnvelope().getDeliveryTag(), false);
      channel.basicGet("q", false);
      // Whichever starts first, and whenever they expire, each letter must reach its queue.
      int delays = 20;
      channel.queueDeclare("due", true, false, false, null);
      for (int i = 0; i < delays; i++) {
        channel.queueDeclare(
            "delay" + i,
            true,
            false,
            false,
            Map.of(
                "x-message-ttl",
                300,
                "x-dead-letter-exchange",
                "",
                "x-dead-letter-routing-key",
                "due"));
      }
      for (int i = 0; i < delays; i++) {
        put(channel, "delay" + i, "letter" + i);
      }

      Channel second = clients.on(node.restart().awaitServing());
      assertThat(drain(second, "q")).containsExactly("delivered*", "waiting");
      Set<String> letters = new HashSet<>();
      eventually()
          .until(
              () -> {
                letters.addAll(drain(second, "due"));
                return letters.size() == delays;
              });

      put(second, "q", "maybe delivered");
      node.kill();
      Channel third = clients.on(node.start().awaitServing());
      put(third, "q", "new");
      assertThat(drain(third, "q")).containsExactly("maybe delivered*", "new");

      // One message in fifty stays, so that no segment is ever empty.
      for (int i = 0; i < 3000; i++) {
        third.basicPublish(
            "", i % 50 == 0 ? "due" : "q", MessageProperties.PERSISTENT_BASIC, new byte[1000]);
      }
      third.waitForConfirmsOrDie();
      assertThat(storedBytes(node)).isGreaterThan(3_000_000);
      consume(third, "q");
      eventually().until(() -> storedBytes(node) < 300_000);
      third.queueDelete("due");
      eventually().until(() -> storedBytes(node) < 2 * SEGMENT_BYTES);
    }
  }

  @Test
  void aNodeThatCannotWriteStopsRatherThanConfirm() throws Exception {
    try (TestCluster cluster = oneNode().set("max_message_size", "1000").start()) {
      TestNode node = cluster.node(1);
      Channel channel = clients.on(node);
      channel.queueDeclare("q", true, false, false, null);
      assertThat(refusalOf(() -> publish(clients.on(node), "", "q", "x".repeat(1001))))
          .startsWith("406")
          .contains("max size 1000");
      Files.createDirectory(node.dataFolder().resolve("messages/0000000001.log"));
      assertThatThrownBy(() -> publish(channel, "", "q", "x".repeat(1000)))
          .isInstanceOf(ShutdownSignalException.class);
      eventually().until(() -> !node.isRunning());
      assertThatThrownBy(node::awaitServing).hasMessageContaining("the message log in");
    }
  }
}
