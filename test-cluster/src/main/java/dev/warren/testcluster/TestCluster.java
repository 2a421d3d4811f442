package dev.warren.testcluster;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.broker.definitions.DefinitionsFile;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.server.Build;
import dev.warren.internal.server.Embedding;
import dev.warren.internal.testcluster.EmbeddedRun;
import dev.warren.internal.testcluster.LinkProxy;
import dev.warren.internal.testcluster.Ports;
import dev.warren.internal.testcluster.ProcessRun;
import dev.warren.internal.testcluster.Upload;
import dev.warren.internal.testcluster.Wire;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.awaitility.Awaitility;
import org.jspecify.annotations.Nullable;

/**
 * Real nodes on free loopback ports, with real disks and sockets.
 *
 * <pre>{@code
 * try (TestCluster cluster = TestCluster.builder().nodes(3).start()) {
 *   cluster.leader().kill();
 *   cluster.awaitServing();
 * }
 * }</pre>
 */
public final class TestCluster implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final int NODES_MAX = 16;

  private record Direction(TestNode from, TestNode to) {}

  private final Path folder;
  private final List<TestNode> nodes = new ArrayList<>();
  private final Map<Direction, Wire> wires = new HashMap<>();
  private final Ports ports = new Ports();
  private final List<LinkProxy> proxies = new ArrayList<>();

  /** Describes a cluster. By default: three nodes in this JVM, connected directly. */
  public static final class Builder {
    private final Map<String, String> settings = new HashMap<>();
    private final List<DefinitionsFile> definitions = new ArrayList<>();
    private int nodes = 3;
    private int spares;
    private @Nullable List<String> jvmOptions;
    private boolean partitionable;

    private Builder() {}

    /** How many nodes form the cluster. */
    public Builder nodes(int count) {
      nodes = count;
      return this;
    }

    /** Further nodes that are not started and have no seeds, for a test to add. */
    public Builder spares(int count) {
      spares = count;
      return this;
    }

    /**
     * Runs each node as a process, on this JVM's class path, with options that favour a quick
     * start.
     */
    public Builder processes() {
      return processes(
          List.of(
              "-XX:TieredStopAtLevel=1",
              "-XX:+UseSerialGC",
              "-Xmx1g",
              "-XX:+UnlockDiagnosticVMOptions",
              "-XX:-BytecodeVerificationRemote"));
    }

    public Builder processes(List<String> javaOptions) {
      jvmOptions = List.copyOf(javaOptions);
      return this;
    }

    /** Connects the nodes through proxies, which {@link #partition} and its kin need. */
    public Builder partitionable() {
      partitionable = true;
      return this;
    }

    /** Sets a configuration key on every node. */
    public Builder set(String key, String value) {
      settings.put(key, value);
      return this;
    }

    /** Has {@link #start} import a definitions file once, after those that were named before. */
    public Builder definitions(Path file) {
      return definitions(Embedding.url(file));
    }

    /** As {@link #definitions(Path)}, for what {@link Class#getResource} returns. */
    public Builder definitions(URL resource) {
      definitions.add(Embedding.read(requireNonNull(resource, "no such resource")));
      return this;
    }

    /** Makes the cluster with every node stopped. */
    public TestCluster build() {
      if (nodes < 1 || spares < 0 || nodes + spares > NODES_MAX) {
        throw new IllegalArgumentException(
            "a test cluster has 1 to " + NODES_MAX + " nodes, spares included");
      }
      try {
        return new TestCluster(this);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    /** Makes the cluster, and returns once all its nodes serve. */
    public TestCluster start() {
      TestCluster cluster = build();
      try {
        cluster.nodes.subList(0, nodes).forEach(TestNode::start);
        cluster.awaitServing();
        definitions.forEach(file -> Upload.send(cluster.node(1).admin(), file));
        return cluster;
      } catch (RuntimeException e) {
        cluster.close();
        throw e;
      }
    }
  }

  public static Builder builder() {
    return new Builder();
  }

  private TestCluster(Builder plan) throws IOException {
    folder = Files.createTempDirectory("warren-test-");

    List<String> jvmOptions = plan.jvmOptions;
    boolean alone = plan.nodes + plan.spares == 1;
    for (int number = 1; number <= plan.nodes + plan.spares; number++) {
      Path home = folder.resolve("n" + number);
      nodes.add(
          new TestNode(
              "n" + number,
              home,
              ports.next(),
              ports.next(),
              ports.next(),
              ports.next(),
              ports.next(),
              config ->
                  jvmOptions == null
                      ? new EmbeddedRun(config, Build.CURRENT, alone)
                      : new ProcessRun(
                          config, home.resolve("data"), home.resolve("output.log"), jvmOptions)));
    }
    for (int from = 0; from < nodes.size(); from++) {
      for (int to = 0; to < nodes.size(); to++) {
        String address =
            plan.partitionable && from != to
                ? proxy(nodes.get(from), nodes.get(to))
                : nodes.get(to).clusterAddress();
        if (plan.nodes > 1 && from < plan.nodes && to < plan.nodes) {
          nodes
              .get(from)
              .set(
                  "cluster_formation.classic_config.nodes." + (to + 1),
                  nodes.get(to).name() + "@" + address);
        }
      }
      plan.settings.forEach(nodes.get(from)::set);
    }
  }

  private String proxy(TestNode from, TestNode to) throws IOException {
    Wire outward = wires.computeIfAbsent(new Direction(from, to), unused -> new Wire());
    Wire back = wires.computeIfAbsent(new Direction(to, from), unused -> new Wire());
    LinkProxy proxy = new LinkProxy(ports.next(), to.clusterPort(), outward, back);
    proxies.add(proxy);
    String address = "127.0.0.1:" + proxy.port();
    from.set("cluster.peer_addresses." + to.name(), address);
    return address;
  }

  /** The node {@code n1} is number 1. Spares come last. */
  public TestNode node(int number) {
    return nodes.get(number - 1);
  }

  /** Every node, running or not. */
  public List<TestNode> nodes() {
    return List.copyOf(nodes);
  }

  /** Waits until every running node serves. */
  public TestCluster awaitServing() {
    nodes.stream().filter(TestNode::wasStarted).forEach(TestNode::awaitServing);
    return this;
  }

  /** Waits for a serving node that leads the metadata store. */
  public TestNode leader() {
    AtomicReference<TestNode> leader = new AtomicReference<>();
    waitUntil(
        "a leader",
        () -> {
          nodes.stream()
              .filter(node -> node.isServing() && node.leaderName().equals(node.name()))
              .findFirst()
              .ifPresent(leader::set);
          return leader.get() != null;
        });
    return requireNonNull(leader.get());
  }

  /** The running nodes other than the {@link #leader}. */
  public List<TestNode> followers() {
    TestNode leader = leader();
    return nodes.stream().filter(node -> node.isRunning() && node != leader).toList();
  }

  /**
   * Cuts these nodes off from all the others. Their connections fall silent; clients still reach
   * them.
   */
  public void partition(TestNode... side) {
    List<TestNode> inside = List.of(side);
    for (TestNode outsider : nodes.stream().filter(node -> !inside.contains(node)).toList()) {
      for (TestNode insider : inside) {
        cut(insider, outsider);
        cut(outsider, insider);
      }
    }
  }

  /** Stops what one node sends to another, in that direction only. */
  public void cut(TestNode from, TestNode to) {
    wire(from, to).cut();
  }

  /** Delays what one node sends to another, in that direction only. */
  public void delay(TestNode from, TestNode to, Duration delay) {
    wire(from, to).delay(delay);
  }

  /** Ends every partition, cut and delay. */
  public void heal() {
    wires.values().forEach(Wire::heal);
  }

  /** Undoes a test's faults, for the next test. */
  void mend() {
    heal();
    nodes.stream().filter(node -> !node.isRunning()).forEach(TestNode::start);
    awaitServing();
  }

  private Wire wire(TestNode from, TestNode to) {
    Wire wire = wires.get(new Direction(from, to));
    if (wire == null) {
      throw new IllegalStateException(
          "a fault of the network needs two nodes of a cluster built with partitionable()");
    }
    return wire;
  }

  static void waitUntil(String what, Callable<Boolean> condition) {
    Awaitility.await(what)
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(25))
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .until(condition);
  }

  /** Kills the nodes and deletes their data. */
  @Override
  public void close() {
    nodes.stream()
        .map(node -> CompletableFuture.runAsync(node::kill, task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    try {
      for (LinkProxy proxy : proxies) {
        proxy.close();
      }
      ports.close();
      DurableFiles.deleteTree(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
