package dev.warren.system.campaign;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.admin.v1.ClusterServiceGrpc;
import dev.warren.admin.v1.ClusterStatus;
import dev.warren.admin.v1.GetClusterStatusRequest;
import dev.warren.admin.v1.Member;
import dev.warren.internal.server.Embedding;
import dev.warren.internal.testcluster.Upload;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** The campaign's cluster, and which of its nodes should be members. Thread-safe. */
final class Nodes implements AutoCloseable {
  static final Duration START_TIMEOUT = Duration.ofMinutes(2);

  private static final List<String> JVM_OPTIONS =
      List.of(
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC",
          "-XX:-UsePerfData",
          "-Xms64m",
          "-Xmx512m",
          "-XX:+UnlockDiagnosticVMOptions",
          "-XX:-BytecodeVerificationRemote");

  private final TestCluster cluster;
  private final List<TestNode> members;
  private final int size;
  private final TestNode classicHome;

  /** Three nodes have a fourth to add. Five lose one first, so that no more than five ever run. */
  Nodes(int size, List<String> agentOptions, Random random) {
    this.size = size;
    // Small files and frequent snapshots, so that seconds bring what days otherwise would.
    cluster =
        TestCluster.builder()
            .nodes(size == 3 ? 4 : size)
            .processes(Stream.concat(JVM_OPTIONS.stream(), agentOptions.stream()).toList())
            .partitionable()
            .set("management.tcp.listener", "none")
            .set("prometheus.tcp.listener", "none")
            .set("metadata.snapshot_entries", "100")
            .set("metadata.log_segment_size", "16KiB")
            .set("messaging.segment_size", "128KiB")
            .set("messaging.threads", Integer.toString(1 + random.nextInt(2)))
            .build();
    members = new CopyOnWriteArrayList<>(cluster.nodes().subList(0, size));
    classicHome = members.get(random.nextInt(size));
  }

  void start() {
    members.forEach(TestNode::start);
    cluster.awaitServing();
    Upload.send(classicHome.admin(), Embedding.read(Nodes.class.getResource("topology.json")));
  }

  TestCluster cluster() {
    return cluster;
  }

  /** How many members it began with. */
  int size() {
    return size;
  }

  List<TestNode> all() {
    return cluster.nodes();
  }

  /** With a node that is joining, and one that is leaving. */
  List<TestNode> members() {
    return List.copyOf(members);
  }

  List<TestNode> membersBut(Collection<TestNode> excepted) {
    return members.stream().filter(node -> !excepted.contains(node)).toList();
  }

  TestNode any(Random random) {
    return pick(members(), random);
  }

  /** It has the only copy of the classic queue, so it is never wiped or removed. */
  TestNode classicHome() {
    return classicHome;
  }

  TestNode enlist() {
    TestNode outsider =
        all().stream().filter(node -> !members.contains(node)).findFirst().orElseThrow();
    members.add(outsider);
    return outsider;
  }

  void discharge(TestNode node) {
    members.remove(node);
  }

  TestNode byName(String name) {
    return all().stream().filter(node -> node.name().equals(name)).findFirst().orElse(classicHome);
  }

  static List<String> membersKnownTo(TestNode node) {
    return status(node).getMembersList().stream().map(Member::getName).toList();
  }

  static ClusterStatus status(TestNode node) {
    return Calls.stub(node, ClusterServiceGrpc::newBlockingStub)
        .getClusterStatus(GetClusterStatusRequest.getDefaultInstance());
  }

  /** Whether its JVM has started so far that it answers a liveness probe. */
  static boolean isAlive(TestNode node) {
    var probe = HealthCheckRequest.newBuilder().setService("liveness").build();
    return node.isServing()
        || Pace.holds(() -> Calls.stub(node, HealthGrpc::newBlockingStub).check(probe) != null);
  }

  static List<String> names(Collection<TestNode> nodes) {
    return nodes.stream().map(TestNode::name).toList();
  }

  static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static Path logOf(TestNode node) {
    return node.configFile().resolveSibling("output.log");
  }

  /**
   * No fault changes what was synced, so each is an unfinished write that was taken for more. Only
   * Ratis, on a full disk, replaces files of its own with empty ones.
   */
  List<String> reportsOfDamage(Collection<String> hadFullDisk) throws IOException {
    List<String> reports = new ArrayList<>();
    for (TestNode node : all()) {
      if (Files.exists(logOf(node))) {
        new String(Files.readAllBytes(logOf(node)), UTF_8)
            .lines()
            .filter(line -> line.contains(" is damaged"))
            .filter(
                line -> !(hadFullDisk.contains(node.name()) && line.contains("is restored from")))
            .forEach(line -> reports.add(node + " has logged " + line));
      }
    }
    return reports;
  }

  void saveLogs(Path folder) throws IOException {
    for (TestNode node : all()) {
      Path log = logOf(node);
      if (Files.exists(log)) {
        Files.copy(log, folder.resolve(node.name() + ".log"));
      }
    }
  }

  @Override
  public void close() {
    cluster.close();
  }
}
