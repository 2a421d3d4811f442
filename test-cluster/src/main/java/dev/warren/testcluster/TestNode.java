package dev.warren.testcluster;

import dev.warren.admin.v1.ClusterServiceGrpc;
import dev.warren.admin.v1.GetClusterStatusRequest;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.config.ConfSyntax;
import dev.warren.internal.server.AmqpUris;
import dev.warren.internal.testcluster.Run;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One node of a {@link TestCluster}. It keeps its ports and its data from one start to the next.
 */
public final class TestNode {
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(2);

  private final String name;
  private final Path folder;
  private final int amqpPort;
  private final int httpPort;
  private final int metricsPort;
  private final int adminPort;
  private final int clusterPort;
  private final Map<String, String> settings = new TreeMap<>();
  private Function<Path, Run> runner;
  private @Nullable Run run;
  private @Nullable ManagedChannel channel;

  TestNode(
      String name,
      Path folder,
      int amqpPort,
      int httpPort,
      int metricsPort,
      int adminPort,
      int clusterPort,
      Function<Path, Run> runner) {
    this.amqpPort = amqpPort;
    this.httpPort = httpPort;
    this.metricsPort = metricsPort;
    this.name = name;
    this.folder = folder;
    this.adminPort = adminPort;
    this.clusterPort = clusterPort;
    this.runner = runner;
    set("node.name", name)
        .set("data_dir", dataFolder().toString())
        .set("listeners.tcp.default", "127.0.0.1:" + amqpPort)
        .set("management.tcp.ip", "127.0.0.1")
        .set("management.tcp.port", Integer.toString(httpPort))
        .set("prometheus.tcp.ip", "127.0.0.1")
        .set("prometheus.tcp.port", Integer.toString(metricsPort))
        .set("admin.listener", "127.0.0.1:" + adminPort)
        .set("cluster.listener", "127.0.0.1:" + clusterPort);
  }

  /** {@code n1}, {@code n2} and so on. */
  public String name() {
    return name;
  }

  public Path dataFolder() {
    return folder.resolve("data");
  }

  /** The configuration file, which is written at each start. */
  public Path configFile() {
    return folder.resolve("warren.conf");
  }

  /** On 127.0.0.1. */
  public int amqpPort() {
    return amqpPort;
  }

  /** For the default user and vhost: guest and {@code /}, unless they are set. */
  public synchronized String amqpUri() {
    return AmqpUris.of(
        settings.getOrDefault("default_user", "guest"),
        settings.getOrDefault("default_pass", "guest"),
        new HostPort("127.0.0.1", amqpPort),
        settings.getOrDefault("default_vhost", "/"));
  }

  /** Where the console is, with the HTTP API under {@code /api}. It ends without a slash. */
  public String httpUrl() {
    return "http://127.0.0.1:" + httpPort;
  }

  /** Where Prometheus would scrape it. */
  public String metricsUrl() {
    return "http://127.0.0.1:" + metricsPort + "/metrics";
  }

  /** The admin API's {@code HOST:PORT}, as the command line's {@code -n} takes it. */
  public String adminAddress() {
    return "127.0.0.1:" + adminPort;
  }

  /** The cluster link's {@code HOST:PORT}. */
  public String clusterAddress() {
    return "127.0.0.1:" + clusterPort;
  }

  /** Sets a configuration key for this node, from its next start on. */
  public synchronized TestNode set(String key, String value) {
    settings.put(key, value);
    return this;
  }

  /** A channel to this run of the node, on which calls are made as an administrator. */
  public Channel admin() {
    Metadata credentials = new Metadata();
    try {
      credentials.put(
          Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER),
          "Bearer " + Files.readString(dataFolder().resolve("admin.token")).strip());
    } catch (IOException e) {
      throw new UncheckedIOException(name + " has not started yet", e);
    }
    return ClientInterceptors.intercept(
        channel(), MetadataUtils.newAttachHeadersInterceptor(credentials));
  }

  private synchronized ManagedChannel channel() {
    if (channel == null) {
      channel =
          Grpc.newChannelBuilderForAddress(
                  "127.0.0.1", adminPort, InsecureChannelCredentials.create())
              .build();
    }
    return channel;
  }

  /** Starts the node. It does not wait for it to serve, which may need other nodes. */
  public synchronized TestNode start() {
    if (isRunning()) {
      throw new IllegalStateException(name + " is running already");
    }
    end(Run::kill);
    try {
      Files.createDirectories(folder);
      Files.write(
          configFile(),
          settings.entrySet().stream()
              .map(setting -> ConfSyntax.format(setting.getKey(), setting.getValue()))
              .toList());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    run = runner.apply(configFile());
    return this;
  }

  /** Stops the node in good order, as SIGTERM does. */
  public void stop() {
    end(Run::stop);
  }

  /**
   * Sends a process SIGKILL. A node in this JVM drops its connections without a word, and then
   * closes its files.
   */
  public void kill() {
    end(Run::kill);
  }

  private synchronized void end(Consumer<Run> how) {
    Run ending = run;
    run = null;
    try {
      if (ending != null) {
        how.accept(ending);
      }
    } finally {
      closeChannel();
    }
  }

  private synchronized void closeChannel() {
    if (channel != null) {
      channel.shutdownNow();
    }
    channel = null;
  }

  /** Stops the node and starts it again. */
  public TestNode restart() {
    stop();
    return start();
  }

  /** Kills the node and deletes its data folder, as a lost disk would. */
  public TestNode wipe() {
    kill();
    try {
      DurableFiles.deleteTree(dataFolder());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  /** Suspends the node's process until {@link #thaw}, as a long pause of its JVM would. */
  public void freeze() {
    current().setFrozen(true);
  }

  public void thaw() {
    current().setFrozen(false);
  }

  public synchronized boolean isRunning() {
    return run != null && run.endReason() == null;
  }

  /** What the node's health service says. */
  public boolean isServing() {
    try {
      return isRunning()
          && HealthGrpc.newBlockingStub(channel())
                  .withDeadlineAfter(CALL_TIMEOUT)
                  .check(HealthCheckRequest.getDefaultInstance())
                  .getStatus()
              == HealthCheckResponse.ServingStatus.SERVING;
    } catch (StatusRuntimeException notListening) {
      channel().resetConnectBackoff();
      return false;
    }
  }

  /** Waits up to two minutes. If the node stops by itself, this fails at once and says why. */
  public TestNode awaitServing() {
    TestCluster.waitUntil(
        name + " to serve",
        () -> {
          String ended = current().endReason();
          if (ended != null) {
            throw new IllegalStateException(name + " has stopped: " + ended);
          }
          return isServing();
        });
    return this;
  }

  /** The name of the leader as this node knows it, or an empty one. */
  String leaderName() {
    return ClusterServiceGrpc.newBlockingStub(admin())
        .getClusterStatus(GetClusterStatusRequest.getDefaultInstance())
        .getLeader();
  }

  synchronized boolean wasStarted() {
    return run != null;
  }

  synchronized Run current() {
    if (run == null) {
      throw new IllegalStateException(name + " is not running");
    }
    return run;
  }

  synchronized void runWith(Function<Path, Run> other) {
    runner = other;
  }

  int clusterPort() {
    return clusterPort;
  }

  @Override
  public String toString() {
    return name;
  }
}
