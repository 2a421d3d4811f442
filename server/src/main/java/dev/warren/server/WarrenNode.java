package dev.warren.server;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Node;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * A node in this JVM. It never exits the JVM, installs nothing global, and logs through SLF4J.
 *
 * <pre>{@code
 * try (WarrenNode node = WarrenNode.start(Map.of("data_dir", folder, "listeners.tcp.1", "0",
 *     "admin.listener", "0", "cluster.listener", "0"))) {
 *   node.awaitServing(Duration.ofSeconds(30));
 *   // Call the admin API at node.adminAddress().
 * }
 * }</pre>
 */
public final class WarrenNode implements AutoCloseable {
  private final Node node;

  private WarrenNode(Configuration config) {
    node = Node.start(config);
  }

  /**
   * Starts a node from a configuration file, and returns once it listens.
   *
   * @throws WarrenException naming the setting, port or file that is at fault
   */
  public static WarrenNode start(Path configFile) {
    return new WarrenNode(Configuration.load(configFile));
  }

  /** As {@link #start(Path)}, with the keys and values that the file would have. */
  public static WarrenNode start(Map<String, String> settings) {
    return new WarrenNode(Configuration.of(settings));
  }

  /**
   * Waits until the node is in a cluster with a majority, is up to date, and has loaded its
   * definitions.
   *
   * @throws WarrenException saying what it is waiting for, or why it stopped
   */
  public void awaitServing(Duration timeout) {
    Deadline deadline = Deadline.after(timeout);
    Futures.join(
        node.ready()
            .copy()
            .completeOnTimeout(null, deadline.remaining().toNanos(), TimeUnit.NANOSECONDS));
    Futures.join(node.store().awaitServing(deadline.remaining()));
  }

  /** Whether the node routes by every acknowledged change at this moment. */
  public boolean isServing() {
    return node.store().isServing();
  }

  /** Where AMQP listens; nowhere with {@code listeners.tcp = none}. */
  public List<InetSocketAddress> amqpAddresses() {
    return node.amqpAddresses().stream().map(HostPort::resolve).toList();
  }

  /** Where AMQP listens with TLS. */
  public List<InetSocketAddress> amqpTlsAddresses() {
    return node.secureAmqpAddresses().stream().map(HostPort::resolve).toList();
  }

  /** Where the gRPC admin API listens. */
  public InetSocketAddress adminAddress() {
    return node.adminAddress().resolve();
  }

  /** Completes once the node is closed, or fails with the cause if it stopped by itself. */
  public CompletableFuture<Void> terminated() {
    return node.terminated().copy();
  }

  /** Stops the node and frees its threads, ports and data folder. */
  @Override
  public void close() {
    node.close();
  }
}
