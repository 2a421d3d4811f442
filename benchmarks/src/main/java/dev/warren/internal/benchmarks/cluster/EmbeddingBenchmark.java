package dev.warren.internal.benchmarks.cluster;

import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import dev.warren.server.WarrenNode;
import dev.warren.testcluster.TestCluster;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** How long nodes in this JVM take to start, until a client has declared a queue, and to stop. */
public final class EmbeddingBenchmark {
  private static final int ROUNDS = 15;

  private EmbeddingBenchmark() {}

  public static void main(String[] args) throws Exception {
    measure("WarrenNode", () -> WarrenNode.builder().start(), WarrenNode::amqpUri);
    for (int nodes : List.of(1, 3)) {
      measure(
          "TestCluster of " + nodes,
          () -> TestCluster.builder().nodes(nodes).partitionable().start(),
          cluster -> cluster.node(1).amqpUri());
    }
  }

  private static <T extends AutoCloseable> void measure(
      String name, Supplier<T> start, Function<T, String> uri) throws Exception {
    long[] starts = new long[ROUNDS + 1];
    long[] stops = new long[ROUNDS + 1];
    for (int round = 0; round <= ROUNDS; round++) {
      long began = System.nanoTime();
      try (T broker = start.get()) {
        ConnectionFactory factory = new ConnectionFactory();
        factory.setUri(uri.apply(broker));
        try (Connection connection = factory.newConnection()) {
          connection.createChannel().queueDeclare("q", true, false, false, null);
          starts[round] = System.nanoTime() - began;
        }
        began = System.nanoTime();
      }
      stops[round] = System.nanoTime() - began;
    }
    System.out.printf("%s: start %s; stop %s%n", name, summary(starts), summary(stops));
  }

  private static String summary(long[] nanos) {
    long[] warm =
        Arrays.stream(nanos).skip(1).map(TimeUnit.NANOSECONDS::toMillis).sorted().toArray();
    return "first %d ms, then median %d ms (%d to %d)"
        .formatted(
            TimeUnit.NANOSECONDS.toMillis(nanos[0]), warm[ROUNDS / 2], warm[0], warm[ROUNDS - 1]);
  }
}
