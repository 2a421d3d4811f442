package dev.warren.internal.admin;

import dev.warren.internal.admin.room.Budget;
import dev.warren.internal.admin.room.Room;
import dev.warren.internal.broker.Broker;
import dev.warren.internal.broker.traffic.Traffic;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.Threads;
import dev.warren.internal.membership.Membership;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.tls.Tls;
import io.grpc.InsecureServerCredentials;
import io.grpc.Server;
import io.grpc.ServerCredentials;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.NettySslContextServerCredentials;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One node's gRPC listeners. One thread does its network I/O, and a few others all its work. */
public final class AdminServer implements AutoCloseable {
  static final int REQUEST_BYTES_MAX = 2 << 20;

  private static final int THREADS = 4;
  static final int CALLS_PER_CONNECTION_MAX = 256;
  private static final int HEADER_BYTES_MAX = 16 << 10;
  private static final int HANDSHAKE_SECONDS = 10;
  private static final int KEEP_ALIVE_SECONDS = 60;
  private static final int CLIENT_KEEP_ALIVE_SECONDS_MIN = 5;
  private static final int HEALTH_POLL_MILLIS = 100;
  private static final int STOP_WAIT_SECONDS = 2;

  private static final ApplicationProtocolConfig HTTP_2 =
      new ApplicationProtocolConfig(
          ApplicationProtocolConfig.Protocol.ALPN,
          ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
          ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
          "h2");

  /**
   * Chunks of 128 KiB and no thread caches. In gRPC's own pool a few cached buffers keep all that a
   * flood took, which can leave an idle node in its memory alarm. With no pool at all, each unsent
   * TLS record holds 16 KiB, and Java 25 frees buffers only as garbage.
   */
  private static final ByteBufAllocator BUFFERS =
      new PooledByteBufAllocator(
          /* preferDirect= */ true,
          /* nHeapArena= */ 0,
          /* nDirectArena= */ 1,
          /* pageSize= */ 8 << 10,
          /* maxOrder= */ 4,
          /* smallCacheSize= */ 0,
          /* normalCacheSize= */ 0,
          /* useCacheForAllThreads= */ false);

  private final EventLoopGroup network;
  private final ExecutorService workers;
  private final Calls calls;
  private final Room room;
  private final Duration idleMax;
  private final Authenticator authenticator;
  private final HealthEndpoint health;
  private final Gate gate;
  private final CallMeters callMeters;
  private final List<ServerServiceDefinition> services = new ArrayList<>();
  private final List<CallRoom> callRooms = new ArrayList<>();
  private final List<Server> servers = new ArrayList<>();

  /**
   * Listens at once. Nothing that it is given needs to be serving yet, and it closes none of it.
   */
  public static AdminServer start(
      AdminSettings settings,
      Broker broker,
      Traffic traffic,
      Membership membership,
      MetadataStore store,
      AdminToken token,
      Budget budget,
      MeterRegistry meters) {
    AdminServer admin =
        new AdminServer(settings, broker, traffic, membership, store, token, budget, meters);
    try {
      admin.listen(settings);
    } catch (RuntimeException e) {
      admin.close();
      throw e;
    }
    return admin;
  }

  // Older tools, which are still common, know only the deprecated v1alpha reflection.
  @SuppressWarnings("deprecation")
  private AdminServer(
      AdminSettings settings,
      Broker broker,
      Traffic traffic,
      Membership membership,
      MetadataStore store,
      AdminToken token,
      Budget budget,
      MeterRegistry meters) {
    String name = membership.nodeName() + "-admin";
    network =
        new MultiThreadIoEventLoopGroup(1, Threads.named(name + "-io"), NioIoHandler.newFactory());
    // Each open call has a task or two waiting at most, so the limits on calls bound the queue.
    workers = Threads.pool(name, THREADS, Integer.MAX_VALUE);
    calls = new Calls(this::execute, budget);
    room = budget.room();
    idleMax = settings.idleMax();
    authenticator = new Authenticator(broker.logins(), token);
    health = new HealthEndpoint(calls, () -> store.isServing() && membership.self().isServing());
    AdminSettings.Secure secure = settings.secure();
    gate =
        new Gate(
            broker.logins(),
            authenticator,
            secure == null ? null : secure.certificateNames(),
            this::execute,
            meters);
    callMeters = new CallMeters(meters);
    Stream.of(
            new VhostEndpoint(calls, broker.vhosts()),
            new UserEndpoint(calls, broker.users()),
            new PermissionEndpoint(calls, broker.permissions()),
            new PolicyEndpoint(calls, broker.policies()),
            new LimitEndpoint(calls, broker.vhosts(), broker.users()),
            new ParameterEndpoint(calls, broker.parameters()),
            new TopologyEndpoint(calls, broker, traffic.queues()),
            new ClientEndpoint(calls, traffic.connections()),
            new MessageEndpoint(calls, traffic),
            new RoutingEndpoint(calls, broker.routes()),
            new WatchEndpoint(calls, broker.changes()),
            new DefinitionsEndpoint(calls, broker, store),
            new ClusterEndpoint(calls, broker, traffic.loads(), membership),
            new NodeEndpoint(calls, broker.logins(), traffic, membership, store, token, meters),
            new MembershipEndpoint(calls, broker.logins(), membership, traffic.replicas()),
            new ReplicaEndpoint(calls, broker.logins(), traffic.replicas()),
            new AccessEndpoint(calls, broker.explanations(), traffic.authCaches()),
            health,
            ProtoReflectionServiceV1.newInstance(),
            ProtoReflectionService.newInstance())
        .forEach(service -> services.add(service.bindService()));
    broker
        .features()
        .ifPresent(
            features ->
                services.add(new FeatureEndpoint(calls, broker.logins(), features).bindService()));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The polls end with the event loop.
  private void listen(AdminSettings settings) {
    health.reportOn(services);
    listen(settings.listener(), "admin.listener", InsecureServerCredentials.create());
    AdminSettings.Secure secure = settings.secure();
    if (secure != null) {
      listen(
          secure.listener(),
          "admin.ssl.listener",
          NettySslContextServerCredentials.create(
              Tls.build(secure.tls().server().applicationProtocolConfig(HTTP_2))));
    }
    network.scheduleWithFixedDelay(
        health::wakeWatchers, HEALTH_POLL_MILLIS, HEALTH_POLL_MILLIS, TimeUnit.MILLISECONDS);
    network.scheduleWithFixedDelay(
        () -> callRooms.forEach(each -> each.endStalled(settings.patience())),
        1,
        1,
        TimeUnit.SECONDS);
  }

  private void listen(HostPort listener, String key, ServerCredentials credentials) {
    InetSocketAddress address = listener.resolve();
    if (address.isUnresolved()) {
      throw ConnectionLimit.cannotListen(listener, key, "the host name is unknown");
    }
    var connections = new ConnectionLimit(key);
    var callRoom = new CallRoom(room, authenticator, this::execute, connections);
    callRooms.add(callRoom);
    Server server =
        NettyServerBuilder.forAddress(address, credentials)
            .channelFactory(connections::newListener)
            .bossEventLoopGroup(network)
            .workerEventLoopGroup(network)
            .withChildOption(ChannelOption.ALLOCATOR, BUFFERS)
            .directExecutor()
            .callExecutor(callRoom)
            .addStreamTracerFactory(callRoom)
            .flowControlWindow(CallRoom.WINDOW_BYTES)
            .maxInboundMessageSize(REQUEST_BYTES_MAX)
            .maxInboundMetadataSize(HEADER_BYTES_MAX)
            .maxConcurrentCallsPerConnection(CALLS_PER_CONNECTION_MAX)
            .handshakeTimeout(HANDSHAKE_SECONDS, TimeUnit.SECONDS)
            .maxConnectionIdle(idleMax.toMillis(), TimeUnit.MILLISECONDS)
            .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS)
            .permitKeepAliveTime(CLIENT_KEEP_ALIVE_SECONDS_MIN, TimeUnit.SECONDS)
            .permitKeepAliveWithoutCalls(true)
            .intercept(gate)
            .intercept(callRoom)
            .intercept(callMeters)
            .addServices(services.stream().map(ServerInterceptors::useInputStreamMessages).toList())
            .build();
    servers.add(server);
    try {
      server.start();
    } catch (IOException e) {
      throw ConnectionLimit.cannotListen(
          listener, key, Futures.describe(e.getCause() != null ? e.getCause() : e));
    }
  }

  /** The port that it listens on, which the system chose if the listener's was 0. */
  public int port() {
    return servers.get(0).getPort();
  }

  /** Likewise for the listener with TLS, if there is one. */
  public int securePort() {
    return servers.get(1).getPort();
  }

  /** Ends the watches, gives other calls a moment to finish, and stops its threads. */
  @Override
  public void close() {
    servers.forEach(Server::shutdown);
    calls.endWatches();
    servers.forEach(AdminServer::awaitEnd);
    network.shutdownGracefully(0, STOP_WAIT_SECONDS, TimeUnit.SECONDS).awaitUninterruptibly();
    Threads.drain(workers);
  }

  private static void awaitEnd(Server server) {
    try {
      if (!server.awaitTermination(STOP_WAIT_SECONDS, TimeUnit.SECONDS)) {
        server.shutdownNow().awaitTermination(STOP_WAIT_SECONDS, TimeUnit.SECONDS);
      }
    } catch (InterruptedException e) {
      server.shutdownNow();
      Thread.currentThread().interrupt();
    }
  }

  /** Never throws, since the store's threads hand work over through it. */
  private void execute(Runnable task) {
    try {
      workers.execute(task);
    } catch (RejectedExecutionException closed) {
      // Every call has ended, so there is nobody to answer.
    }
  }
}
