package dev.warren.internal.benchmarks.messaging;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.MessageProperties;
import dev.warren.admin.v1.ChangeReplicaRequest;
import dev.warren.admin.v1.ChangeReplicaResponse;
import dev.warren.admin.v1.GetReplicasRequest;
import dev.warren.admin.v1.GetReplicasResponse;
import dev.warren.admin.v1.ReplicaServiceGrpc;
import dev.warren.internal.benchmarks.harness.Clients;
import dev.warren.internal.benchmarks.harness.Sender;
import dev.warren.internal.benchmarks.harness.TestProcesses;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.DurableFiles;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Times what replicated queues promise, each on three fresh processes. Each argument is one of
 * failover, many and grow; by default all run.
 */
public final class ReplicationBenchmark {
  private static final Map<String, Object> QUORUM = Map.of("x-queue-type", "quorum");
  private static final int KILLS = 3;
  private static final int MANY_QUEUES = 5_000;
  private static final int BACKLOG = 1_000_000;
  private static final long SETTLE_MILLIS = 4_000;
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  private final TestCluster cluster;
  private final Clients clients;

  private ReplicationBenchmark(TestCluster cluster, Clients clients) {
    this.cluster = cluster;
    this.clients = clients;
  }

  public static void main(String[] args)
      throws IOException, InterruptedException, TimeoutException {
    List<String> given = List.of(args);
    for (String name : given.isEmpty() ? List.of("failover", "many", "grow") : given) {
      try (TestCluster cluster = TestProcesses.plan(3).start();
          var clients = new Clients()) {
        var benchmark = new ReplicationBenchmark(cluster, clients);
        switch (name) {
          case "failover" -> benchmark.failover();
          case "many" -> benchmark.many();
          case "grow" -> benchmark.grow();
          default ->
              throw new IllegalArgumentException("expected failover, many or grow, not " + name);
        }
      }
    }
  }

  private void failover() throws IOException, InterruptedException {
    for (int kill = 0; kill < 2 * KILLS; kill++) {
      boolean ledStore = kill >= KILLS;
      TestNode victim = ledStore ? cluster.leader() : cluster.followers().get(0);
      TestNode survivor =
          cluster.nodes().stream().filter(node -> node != victim).findFirst().orElseThrow();
      String queue = "failover" + kill;
      clients.channel(victim.amqpUri()).queueDeclare(queue, true, false, false, QUORUM);
      try (var sender = new Sender(clients.channel(survivor.amqpUri()), queue, 1000, 1)) {
        Thread.sleep(SETTLE_MILLIS);
        Duration unused = sender.takeLongestGap();
        victim.kill();
        Thread.sleep(SETTLE_MILLIS);
        report(
            "longest gap between confirms after SIGKILL of the queue's leader"
                + (ledStore ? ", which led the store too" : ""),
            sender.takeLongestGap());
      }
      victim.start().awaitServing();
    }
  }

  private void many() throws IOException, InterruptedException, TimeoutException {
    TestNode victim = cluster.followers().get(0);
    Channel channel = clients.channel(cluster.leader().amqpUri());
    channel.confirmSelect();
    clients.channel(victim.amqpUri()).queueDeclare("first", true, false, false, QUORUM);
    publish(channel, List.of("first"));
    List<Long> threadsBefore = threads();

    List<String> queues =
        IntStream.range(0, MANY_QUEUES).mapToObj(number -> "many" + number).toList();
    List<Channel> declaring = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      declaring.add(clients.channel(victim.amqpUri()));
    }
    long startNanos = System.nanoTime();
    for (int i = 0; i < queues.size(); i++) {
      declaring
          .get(i % declaring.size())
          .queueDeclareNoWait(queues.get(i), true, false, false, QUORUM);
    }
    for (Channel each : declaring) {
      each.queueDeclarePassive("first");
    }
    publish(channel, queues);
    report("declaring 5,000 quorum queues on one node, and a confirm from each", since(startNanos));
    System.out.println(
        "threads of each node with one queue: " + threadsBefore + "; with 5,000: " + threads());

    startNanos = System.nanoTime();
    victim.kill();
    publish(channel, queues);
    report(
        "from SIGKILL of the node that leads them all to a confirm from each", since(startNanos));
  }

  private static void publish(Channel channel, List<String> queues)
      throws IOException, InterruptedException, TimeoutException {
    for (String queue : queues) {
      channel.basicPublish(
          "", queue, true, MessageProperties.MINIMAL_PERSISTENT_BASIC, new byte[1000]);
    }
    channel.waitForConfirmsOrDie(PATIENCE.toMillis());
  }

  private static List<Long> threads() throws IOException {
    List<Long> counts = new ArrayList<>();
    for (ProcessHandle node : ProcessHandle.current().children().toList()) {
      counts.add(
          (long) DurableFiles.list(Path.of("/proc", Long.toString(node.pid()), "task")).size());
    }
    return counts;
  }

  private void grow() throws IOException, InterruptedException {
    TestNode leader = cluster.node(1);
    Channel channel = clients.channel(leader.amqpUri());
    channel.queueDeclare(
        "grow",
        true,
        false,
        false,
        Map.of("x-queue-type", "quorum", "x-quorum-initial-group-size", 2));
    try (var filler = new Sender(clients.channel(leader.amqpUri()), "grow", 1000, 2000)) {
      waitUntil(() -> filler.confirmed() >= BACKLOG);
    }
    var replicas = ReplicaServiceGrpc.newBlockingStub(leader.admin());
    Supplier<List<String>> inSync =
        () ->
            replicas
                .getReplicas(GetReplicasRequest.newBuilder().setVhost("/").setQueue("grow").build())
                .getReplicasList()
                .stream()
                .filter(GetReplicasResponse.Replica::getInSync)
                .map(GetReplicasResponse.Replica::getNode)
                .toList();
    List<String> before = inSync.get();
    String newcomer =
        cluster.nodes().stream()
            .map(TestNode::name)
            .filter(name -> !before.contains(name))
            .findFirst()
            .orElseThrow();
    try (var sender = new Sender(channel, "grow", 1000, 1)) {
      Thread.sleep(SETTLE_MILLIS);
      Duration unused = sender.takeLongestGap();
      long startNanos = System.nanoTime();
      ChangeReplicaResponse added =
          replicas.changeReplica(
              ChangeReplicaRequest.newBuilder()
                  .setVhost("/")
                  .setQueue("grow")
                  .setNode(newcomer)
                  .setAction(ChangeReplicaRequest.Action.ACTION_ADD)
                  .build());
      waitUntil(() -> inSync.get().size() == added.getReplicas());
      report("a new replica copies a million 1 kB messages", since(startNanos));
      report("longest gap between confirms meanwhile", sender.takeLongestGap());
    }
  }

  private static void waitUntil(BooleanSupplier condition) throws InterruptedException {
    for (Deadline end = Deadline.after(PATIENCE); !condition.getAsBoolean(); Thread.sleep(250)) {
      if (end.hasPassed()) {
        throw new IllegalStateException(
            "nothing came of it in " + PATIENCE.toMinutes() + " minutes");
      }
    }
  }

  private static Duration since(long startNanos) {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  private static void report(String what, Duration time) {
    System.out.printf(Locale.ROOT, "%s: %.2f s%n", what, time.toNanos() / 1e9);
  }
}
