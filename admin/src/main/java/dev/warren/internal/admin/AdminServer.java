package dev.warren.internal.admin;

import dev.warren.internal.broker.Broker;
import dev.warren.internal.broker.traffic.Traffic;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.Threads;
import dev.warren.internal.membership.Membership;
import dev.warren.internal.store.MetadataStore;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.grpc.InsecureServerCredentials;
import io.grpc.Server;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/** One node's gRPC listener. One thread does its network I/O, and a few others all its work. */
public final class AdminServer implements AutoCloseable {
  static final int REQUEST_BYTES_MAX = 2 << 20;

  private static final int THREADS = 4;
  private static final int CALLS_PER_CONNECTION_MAX = 256;
  private static final int HEADER_BYTES_MAX = 16 << 10;
  private static final int HANDSHAKE_SECONDS = 10;
  private static final int IDLE_SECONDS = 300;
  private static final int KEEP_ALIVE_SECONDS = 60;
  private static final int CLIENT_KEEP_ALIVE_SECONDS_MIN = 5;
  private static final int HEALTH_POLL_MILLIS = 100;
  private static final int STOP_WAIT_SECONDS = 2;

  private final EventLoopGroup network;
  private final ExecutorService workers;
  private final Calls calls = new Calls(this::execute);
  private final HealthEndpoint health;
  private final Server server;

  /**
   * Listens at once. Nothing that it is given needs to be serving yet, and it closes none of it.
   */
  public static AdminServer start(
      HostPort listener,
      Broker broker,
      Traffic traffic,
      Membership membership,
      MetadataStore store,
      AdminToken token,
      MeterRegistry meters) {
    InetSocketAddress address = listener.resolve();
    if (address.isUnresolved()) {
      throw cannotListen(listener, "the host name is unknown");
    }
    AdminServer admin = new AdminServer(address, broker, traffic, membership, store, token, meters);
    try {
      admin.listen();
    } catch (IOException e) {
      admin.close();
      throw cannotListen(listener, Futures.describe(e.getCause() != null ? e.getCause() : e));
    }
    return admin;
  }

  // Older tools, which are still common, know only the deprecated v1alpha reflection.
  @SuppressWarnings("deprecation")
  private AdminServer(
      InetSocketAddress address,
      Broker broker,
      Traffic traffic,
      Membership membership,
      MetadataStore store,
      AdminToken token,
      MeterRegistry meters) {
    String name = membership.nodeName() + "-admin";
    network =
        new MultiThreadIoEventLoopGroup(1, Threads.named(name + "-io"), NioIoHandler.newFactory());
    // Each open call has a task or two waiting at most, so the limits on calls bound the queue.
    workers = Threads.pool(name, THREADS, Integer.MAX_VALUE);
    health = new HealthEndpoint(calls, () -> store.isServing() && membership.self().isServing());
    server =
        NettyServerBuilder.forAddress(address, InsecureServerCredentials.create())
            .channelFactory(ConnectionLimit::newListener)
            .bossEventLoopGroup(network)
            .workerEventLoopGroup(network)
            .executor(this::execute)
            .maxInboundMessageSize(REQUEST_BYTES_MAX)
            .maxInboundMetadataSize(HEADER_BYTES_MAX)
            .maxConcurrentCallsPerConnection(CALLS_PER_CONNECTION_MAX)
            .handshakeTimeout(HANDSHAKE_SECONDS, TimeUnit.SECONDS)
            .maxConnectionIdle(IDLE_SECONDS, TimeUnit.SECONDS)
            .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
            .permitKeepAliveTime(CLIENT_KEEP_ALIVE_SECONDS_MIN, TimeUnit.SECONDS)
            .permitKeepAliveWithoutCalls(true)
            .intercept(new Gate(broker.logins(), token.token(), this::execute, meters))
            .intercept(new CallMeters(meters))
            .addService(new VhostEndpoint(calls, broker.vhosts()))
            .addService(new UserEndpoint(calls, broker.users()))
            .addService(new PermissionEndpoint(calls, broker.permissions()))
            .addService(new PolicyEndpoint(calls, broker.policies()))
            .addService(new LimitEndpoint(calls, broker.vhosts(), broker.users()))
            .addService(new ParameterEndpoint(calls, broker.parameters()))
            .addService(new TopologyEndpoint(calls, broker, traffic.queues()))
            .addService(new ClientEndpoint(calls, traffic.connections()))
            .addService(new MessageEndpoint(calls, traffic))
            .addService(new RoutingEndpoint(calls, broker.routes()))
            .addService(new WatchEndpoint(calls, broker.changes()))
            .addService(new DefinitionsEndpoint(calls, broker, store))
            .addService(new ClusterEndpoint(calls, broker, traffic.loads(), membership))
            .addService(
                new NodeEndpoint(
                    calls, broker.logins(), traffic.loads(), membership, store, token, meters))
            .addService(
                new MembershipEndpoint(calls, broker.logins(), membership, traffic.replicas()))
            .addService(new ReplicaEndpoint(calls, broker.logins(), traffic.replicas()))
            .addServices(
                broker.features().stream()
                    .map(
                        features ->
                            new FeatureEndpoint(calls, broker.logins(), features).bindService())
                    .toList())
            .addService(health)
            .addService(ProtoReflectionServiceV1.newInstance())
            .addService(ProtoReflectionService.newInstance())
            .build();
  }

  /** The port that it listens on, which the system chose if the listener's was 0. */
  public int port() {
    return server.getPort();
  }

  /** Ends the watches, gives other calls a moment to finish, and stops its threads. */
  @Override
  public void close() {
    server.shutdown();
    calls.endWatches();
    try {
      if (!server.awaitTermination(STOP_WAIT_SECONDS, TimeUnit.SECONDS)) {
        server.shutdownNow().awaitTermination(STOP_WAIT_SECONDS, TimeUnit.SECONDS);
      }
    } catch (InterruptedException e) {
      server.shutdownNow();
      Thread.currentThread().interrupt();
    }
    network.shutdownGracefully(0, STOP_WAIT_SECONDS, TimeUnit.SECONDS).awaitUninterruptibly();
    Threads.drain(workers);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The poll ends with the event loop.
  private void listen() throws IOException {
    server.start();
    health.reportOn(server.getServices());
    network.scheduleWithFixedDelay(
        health::wakeWatchers, HEALTH_POLL_MILLIS, HEALTH_POLL_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Never throws, since the store's threads hand work over through it. */
  private void execute(Runnable task) {
    try {
      workers.execute(task);
    } catch (RejectedExecutionException closed) {
      // Every call has ended, so there is nobody to answer.
    }
  }

  private static WarrenException cannotListen(HostPort listener, String reason) {
    return new WarrenException(
        ErrorCode.UNAVAILABLE, "cannot listen on " + listener + " (admin.listener): " + reason);
  }
}
