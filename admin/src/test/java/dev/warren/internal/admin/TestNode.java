package dev.warren.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.warren.admin.v1.AddUserRequest;
import dev.warren.admin.v1.DeclareQueueRequest;
import dev.warren.admin.v1.Password;
import dev.warren.admin.v1.PutVhostRequest;
import dev.warren.admin.v1.Queue;
import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.admin.v1.UserServiceGrpc;
import dev.warren.admin.v1.VhostServiceGrpc;
import dev.warren.internal.admin.room.Budget;
import dev.warren.internal.adminapi.AdminHeaders;
import dev.warren.internal.amqp.codec.AmqpFormat;
import dev.warren.internal.broker.Broker;
import dev.warren.internal.broker.BrokerSettings;
import dev.warren.internal.broker.Defaults;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.messaging.MessagingSettings;
import dev.warren.internal.broker.replicas.Planner;
import dev.warren.internal.broker.traffic.Traffic;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.LinkSettings;
import dev.warren.internal.membership.Capabilities;
import dev.warren.internal.membership.DataFolder;
import dev.warren.internal.membership.Membership;
import dev.warren.internal.membership.MembershipSettings;
import dev.warren.internal.membership.PeerDiscovery;
import dev.warren.internal.membership.RosterSection;
import dev.warren.internal.queues.log.LogSettings;
import dev.warren.internal.routing.ExchangeTypes;
import dev.warren.internal.store.StoreSettings;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.internal.topology.TopologySection;
import dev.warren.model.ErrorCode;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.MetadataUtils;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** An admin server on a real store, membership and broker, and a connection to it. */
final class TestNode implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  final MeterRegistry meters = new SimpleMeterRegistry();
  final Broker broker;
  final AdminToken token;
  final Budget budget;
  final AdminServer server;
  final ManagedChannel anonymous;
  final Membership membership;
  final ReplicatedStore store;
  final Traffic traffic;
  private final Messaging messaging;
  private final DataFolder folder;
  private final ClusterLink link;

  /** A cluster of one, with the default vhost and user. */
  static TestNode serving(Path data) {
    return serving(data, AdminSettings.PATIENCE, AdminSettings.IDLE_MAX);
  }

  static TestNode serving(Path data, Duration patience, Duration idleMax) {
    TestNode node = new TestNode(data, PeerDiscovery.NONE, patience, idleMax);
    Futures.join(node.membership.prepared());
    await().atMost(PATIENCE).until(() -> node.membership.self().isServing());
    return node;
  }

  /** One of three founders, whose fellows never appear. */
  static TestNode withoutMajority(Path data) {
    return new TestNode(
        data,
        () -> new PeerDiscovery.Seeds(List.of(), true, 3),
        AdminSettings.PATIENCE,
        AdminSettings.IDLE_MAX);
  }

  private TestNode(Path data, PeerDiscovery discovery, Duration patience, Duration idleMax) {
    Capabilities capabilities = new Capabilities("1.2.3", 1, Set.of());
    RosterSection roster = new RosterSection(states -> Set.of());
    folder = DataFolder.open(data, "n1");
    Membership.checkBoot(folder, capabilities);
    link = new ClusterLink(folder.id(), LinkSettings.loopback(), meters);
    store =
        new ReplicatedStore(
            StoreSettings.defaults(folder.storeFolder()),
            link,
            List.of(roster, TopologySection.INSTANCE),
            meters);
    broker = new Broker(store, ExchangeTypes.load(null), BrokerSettings.DEFAULT, meters);
    var log = new LogSettings("n1", folder.messagesFolder(), 1 << 20);
    messaging =
        new Messaging(
            broker,
            store,
            link,
            new AmqpFormat(),
            new MessagingSettings(
                log,
                1,
                1 << 20,
                Long.MAX_VALUE,
                1L << 30,
                1L << 30,
                0,
                new Planner.Defaults(3, "client-local")),
            meters);
    traffic = new Traffic(messaging, link);
    Runnable prepare =
        () -> {
          messaging.prepare();
          Futures.join(broker.boot().prepare(Defaults.STOCK, List.of(), PATIENCE));
        };
    var settings =
        new MembershipSettings(
            discovery,
            capabilities,
            PATIENCE,
            Deadline.after(Duration.ZERO),
            0,
            prepare,
            view -> List.of());
    membership = new Membership(settings, folder, link, store, roster, meters);
    token = AdminToken.create(data);
    budget = Budget.of(messaging, meters);
    server =
        AdminServer.start(
            new AdminSettings(new HostPort("127.0.0.1", 0), null, patience, idleMax),
            broker,
            traffic,
            membership,
            store,
            token,
            budget,
            meters);
    membership.start();
    anonymous = connect();
  }

  ManagedChannel connect() {
    return NettyChannelBuilder.forAddress(address(), InsecureChannelCredentials.create()).build();
  }

  InetSocketAddress address() {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), server.port());
  }

  Channel admin() {
    return admin(anonymous);
  }

  Channel admin(Channel connection) {
    return with(connection, AdminHeaders.BEARER + token.token().reveal());
  }

  Channel user(String name, String password) {
    return with(anonymous, basic(name + ":" + password));
  }

  static String basic(String pair) {
    return AdminHeaders.BASIC + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
  }

  static Channel with(Channel connection, String authorization) {
    Metadata headers = new Metadata();
    headers.put(AdminHeaders.AUTHORIZATION, authorization);
    return ClientInterceptors.intercept(
        connection, MetadataUtils.newAttachHeadersInterceptor(headers));
  }

  TopologyServiceGrpc.TopologyServiceBlockingStub topology() {
    return TopologyServiceGrpc.newBlockingStub(admin());
  }

  String addVhost(String name) {
    VhostServiceGrpc.newBlockingStub(admin())
        .addVhost(PutVhostRequest.newBuilder().setName(name).build());
    return name;
  }

  void addUser(String name, String password, String... tags) {
    var request = AddUserRequest.newBuilder().setName(name).addAllTags(List.of(tags));
    UserServiceGrpc.newBlockingStub(admin())
        .addUser(request.setPassword(Password.newBuilder().setPlain(password)).build());
  }

  static DeclareQueueRequest queue(String vhost, String name) {
    return DeclareQueueRequest.newBuilder()
        .setQueue(Queue.newBuilder().setVhost(vhost).setName(name).setDurable(true))
        .build();
  }

  double openCalls(String kind) {
    return meters.get("warren.admin.open").tag("kind", kind).gauge().value();
  }

  /** Asserts a refusal's status and trailer, and returns its description. */
  static String assertRefused(Status.Code status, ErrorCode code, ThrowingCallable call) {
    Throwable failure = catchThrowable(call);
    assertThat(failure).isNotNull();
    assertThat(Status.fromThrowable(failure).getCode()).as("%s", failure).isEqualTo(status);
    assertThat(Status.trailersFromThrowable(failure).get(AdminHeaders.ERROR_CODE))
        .isEqualTo(code.name());
    return Status.fromThrowable(failure).getDescription();
  }

  @Override
  public void close() {
    anonymous.shutdownNow();
    server.close();
    membership.close();
    traffic.close();
    messaging.close();
    broker.close();
    store.close();
    link.close();
    folder.close();
  }
}
