package dev.warren.server;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.broker.definitions.DefinitionsFile;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.Keys;
import dev.warren.internal.server.AmqpUris;
import dev.warren.internal.server.Embedding;
import dev.warren.internal.server.Node;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node in this JVM. It never exits the JVM, installs nothing global, and logs through SLF4J.
 *
 * <pre>{@code
 * try (WarrenNode node = WarrenNode.builder().start()) {
 *   connectionFactory.setUri(node.amqpUri());
 * }
 * }</pre>
 */
public final class WarrenNode implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WarrenNode.class);
  private static final Duration START_TIMEOUT = Duration.ofMinutes(2);

  private final Configuration config;
  private final Node node;
  private final @Nullable Path temporaryFolder;

  /**
   * Describes a node. By default it is a cluster of one on free loopback ports, with no HTTP or
   * Prometheus listener, and with its data in a temporary folder that closing deletes.
   */
  public static final class Builder {
    private final Map<String, String> settings = new HashMap<>();
    private final List<DefinitionsFile> definitions = new ArrayList<>();

    private Builder() {}

    /** Keeps the data in this folder, from one start to the next. */
    public Builder dataFolder(Path folder) {
      return set("data_dir", folder.toAbsolutePath().toString());
    }

    /** Takes AMQP clients on this port of 127.0.0.1. */
    public Builder amqpPort(int port) {
      return set("listeners.tcp.default", "127.0.0.1:" + port);
    }

    /** Imports a definitions file at the start, together with any others. */
    public Builder definitions(Path file) {
      return definitions(Embedding.url(file));
    }

    /** As {@link #definitions(Path)}, for what {@link Class#getResource} returns. */
    public Builder definitions(URL resource) {
      definitions.add(Embedding.read(requireNonNull(resource, "no such resource")));
      return this;
    }

    /** Sets a configuration key. The value is literal. */
    public Builder set(String key, String value) {
      settings.put(requireNonNull(key), requireNonNull(value));
      return this;
    }

    /**
     * Starts a node, and returns once it serves and has the definitions. It waits two minutes for
     * any other members.
     *
     * @throws WarrenException saying what is at fault; nothing is then left running
     */
    public WarrenNode start() {
      Path temporary = settings.containsKey("data_dir") ? null : newTemporaryFolder();
      WarrenNode started = null;
      try {
        Map<String, String> all = Embedding.withDefaults(settings);
        if (temporary != null) {
          all.put("data_dir", temporary.toString());
        }
        started = new WarrenNode(Configuration.of(all), temporary);
        started.awaitServing(START_TIMEOUT);
        if (!definitions.isEmpty()) {
          Embedding.load(started.node, started.config, List.copyOf(definitions));
        }
        return started;
      } catch (RuntimeException | Error e) {
        if (started != null) {
          started.node.close();
        }
        delete(temporary);
        throw e;
      }
    }
  }

  private WarrenNode(Configuration config, @Nullable Path temporaryFolder) {
    this.config = config;
    this.temporaryFolder = temporaryFolder;
    node = Node.start(config);
  }

  public static Builder builder() {
    return new Builder();
  }

  /**
   * Starts a node from a configuration file, and returns once it listens.
   *
   * @throws WarrenException naming the setting, port or file that is at fault
   */
  public static WarrenNode start(Path configFile) {
    return new WarrenNode(Configuration.load(configFile), null);
  }

  /** As {@link #start(Path)}, with the keys and values that the file would have. */
  public static WarrenNode start(Map<String, String> settings) {
    return new WarrenNode(Configuration.of(settings), null);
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

  /**
   * The first plain AMQP listener, with the default user, its password and the default vhost.
   *
   * @throws IllegalStateException with {@code listeners.tcp = none}
   */
  public String amqpUri() {
    List<InetSocketAddress> addresses = amqpAddresses();
    if (addresses.isEmpty()) {
      throw new IllegalStateException("the node has no AMQP listener without TLS");
    }
    InetSocketAddress first = addresses.get(0);
    String host = first.getAddress().isAnyLocalAddress() ? "127.0.0.1" : first.getHostString();
    return AmqpUris.of(
        config.get(Keys.DEFAULT_USER),
        config.get(Keys.DEFAULT_PASS),
        new HostPort(host, first.getPort()),
        config.get(Keys.DEFAULT_VHOST));
  }

  /** Where AMQP listens; nowhere with {@code listeners.tcp = none}. */
  public List<InetSocketAddress> amqpAddresses() {
    return node.amqpAddresses().stream().map(HostPort::resolve).toList();
  }

  /** Where AMQP listens with TLS. */
  public List<InetSocketAddress> amqpTlsAddresses() {
    return node.secureAmqpAddresses().stream().map(HostPort::resolve).toList();
  }

  /** Where the HTTP API and the console listen: first without TLS, then with it. */
  public List<InetSocketAddress> httpAddresses() {
    return node.management().listeners().stream().map(open -> open.address().resolve()).toList();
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
  public synchronized void close() {
    node.close();
    delete(temporaryFolder);
  }

  private static Path newTemporaryFolder() {
    try {
      return Files.createTempDirectory("warren-");
    } catch (IOException e) {
      throw new WarrenException(ErrorCode.INTERNAL, "cannot make a temporary data folder: " + e, e);
    }
  }

  private static void delete(@Nullable Path folder) {
    try {
      if (folder != null) {
        DurableFiles.deleteTree(folder);
      }
    } catch (IOException e) {
      LOG.warn("Cannot delete the temporary data folder {}", folder, e);
    }
  }
}
