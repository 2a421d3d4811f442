package dev.warren.internal.server;

import dev.warren.internal.admin.AdminServer;
import dev.warren.internal.admin.AdminSettings;
import dev.warren.internal.admin.AdminToken;
import dev.warren.internal.admin.http.ManagementServer;
import dev.warren.internal.admin.metrics.MetricsServer;
import dev.warren.internal.admin.metrics.MetricsSettings;
import dev.warren.internal.admin.room.Budget;
import dev.warren.internal.amqp.AmqpServer;
import dev.warren.internal.amqp.codec.AmqpFormat;
import dev.warren.internal.broker.Broker;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.replicas.ReplicaEvacuation;
import dev.warren.internal.broker.traffic.Listener;
import dev.warren.internal.broker.traffic.Logs;
import dev.warren.internal.broker.traffic.Traffic;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.LogLevel;
import dev.warren.internal.common.Threads;
import dev.warren.internal.config.AuthConfig;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.Keys;
import dev.warren.internal.config.LogKeys;
import dev.warren.internal.config.ManagementKeys;
import dev.warren.internal.config.PrometheusKeys;
import dev.warren.internal.flags.Catalogue;
import dev.warren.internal.flags.Compatibility;
import dev.warren.internal.flags.Features;
import dev.warren.internal.flags.Switchboard;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.LinkSettings;
import dev.warren.internal.membership.DataFolder;
import dev.warren.internal.membership.Membership;
import dev.warren.internal.membership.MembershipSettings;
import dev.warren.internal.routing.ExchangeTypes;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.internal.tls.Tls;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running node: its parts, started in order and closed in reverse. Several can share a JVM. */
public final class Node implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  /** Long enough for a running cluster to redial a member that has come back without its data. */
  private static final Duration LISTEN_FOR_FORMER_PEERS = Duration.ofMillis(500);

  private static final Duration HAND_OVER_WAIT = Duration.ofSeconds(10);

  private final Deque<AutoCloseable> parts;
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final ClusterLink link;
  private final ReplicatedStore store;
  private final Features features;
  private final Membership membership;
  private final Messaging messaging;
  private final Logs logs;
  private final AmqpServer amqp;
  private final ManagementServer management;
  private final List<Listener> metricsListeners;
  private final HostPort adminAddress;
  private final Optional<HostPort> secureAdminAddress;
  private final CompletableFuture<Void> ready = new CompletableFuture<>();
  private final CompletableFuture<Void> terminated = new CompletableFuture<>();

  private Node(Configuration config, Build build, boolean alone, Deque<AutoCloseable> parts) {
    this.parts = parts;
    NodeSettings settings = new NodeSettings(config);
    LinkSettings linkSettings = settings.link();
    ExchangeTypes types = own(ExchangeTypes.load(config.get(Keys.PLUGINS_DIR).orElse(null)));
    Catalogue catalogue = build.catalogue(types.plugins());
    DataFolder folder = own(DataFolder.open(config.get(Keys.DATA_DIR), config.get(Keys.NODE_NAME)));
    new Compatibility(catalogue, settings.features()).checkBoot(folder);
    Membership.checkBoot(folder, build.capabilities(catalogue));
    link = own(new ClusterLink(folder.id(), linkSettings, meters));
    // Nobody can be dialling a port that was only just picked.
    Deadline listenUntil =
        Deadline.after(
            alone || linkSettings.listener().port() == 0 ? Duration.ZERO : LISTEN_FOR_FORMER_PEERS);
    store = own(new ReplicatedStore(settings.store(folder), link, build.sections(), meters));
    var board = new Switchboard(catalogue, settings.features(), store, folder::id, meters);
    features = own(new Features(board, store, link));
    Broker broker = own(new Broker(store, types, features, settings.broker(), meters));
    var messagingConfig = new MessagingConfig(config);
    messagingConfig.warnings().forEach(warning -> LOG.warn("{}", warning));
    messaging =
        own(
            new Messaging(
                broker, store, link, new AmqpFormat(), messagingConfig.messaging(folder), meters));
    var membershipSettings =
        new MembershipSettings(
            settings.discovery(link.self().address().port()),
            build.capabilities(catalogue),
            linkSettings.silenceTimeout(),
            listenUntil,
            messaging.recoveredMessages(),
            new Preparation(config, folder, store, features, messaging),
            view ->
                Stream.concat(
                        Inventory.beyondDefaults(
                            view, settings.defaults(), broker.eventExchange().vhost())
                            .stream(),
                        board.registryAt(view).decisions().stream())
                    .toList());
    membership =
        own(new Membership(membershipSettings, folder, link, store, build.roster(), meters));
    Traffic traffic = own(new Traffic(messaging, link));
    logs = traffic.logs();
    Tls tls = new AuthConfig(config).listenerTls();
    AdminSettings adminSettings = settings.admin(tls);
    AdminToken token = AdminToken.create(folder.root());
    Budget budget = Budget.of(messaging, meters);
    AdminServer admin =
        own(
            AdminServer.start(
                adminSettings, broker, traffic, membership, store, token, budget, meters));
    management =
        own(
            new ManagementServer(
                ManagementKeys.settings(config, tls),
                broker,
                traffic,
                membership,
                store,
                token,
                budget,
                meters));
    MetricsSettings metrics = PrometheusKeys.settings(config);
    metricsListeners =
        metrics.ports().isEmpty()
            ? List.of()
            : own(new MetricsServer(metrics, messaging, membership, token, meters)).listeners();
    adminAddress = new HostPort(adminSettings.listener().host(), admin.port());
    secureAdminAddress =
        Optional.ofNullable(adminSettings.secure())
            .map(secure -> new HostPort(secure.listener().host(), admin.securePort()));
    amqp = own(new AmqpServer(messagingConfig.amqp(tls), messaging));
    var clusterListener =
        new HostPort(
            linkSettings.listener().host(),
            linkSettings.listener().port() == 0
                ? link.self().address().port()
                : linkSettings.listener().port());
    traffic.loads().setListeners(() -> listeners(clusterListener));
    membership.onDrain(this::onDrain);
    membership.evacuateWith(new ReplicaEvacuation(messaging));
    membership.onMessagesGivenUp(messaging::disownCopies);
    messaging.start(membership.peers()::isReachable);
    features.start(membership.peers()::isReachable);
    membership.start();
    LOG.info(
        "Warren {} is starting as {}: data in {}, {}",
        build.version(),
        folder.id().name(),
        folder.root(),
        listeners(link.self().address()).stream()
            .map(listener -> listener.protocol() + " on " + listener.address())
            .collect(Collectors.joining(", ")));
  }

  /**
   * Opens the data folder and the listeners. The node goes on to find its cluster in the
   * background.
   */
  public static Node start(Configuration config) {
    return start(config, Build.CURRENT);
  }

  /** For a node whose host has set up the log as it likes. */
  public static Node start(Configuration config, Build build) {
    return start(config, build, false);
  }

  /** With {@code alone}, the caller knows that the node never had peers, so it waits for none. */
  public static Node start(Configuration config, Build build, boolean alone) {
    LogKeys.warningForHost(config).ifPresent(warning -> LOG.warn("{}", warning));
    return open(config, build, alone);
  }

  /** For a process that has applied the log's keys. Takes what sets the level of every output. */
  public static Node startWithLog(Configuration config, Consumer<LogLevel> leveller) {
    Node node = open(config, Build.CURRENT, false);
    node.logs.setOutputs(leveller);
    return node;
  }

  private static Node open(Configuration config, Build build, boolean alone) {
    config.warnings().forEach(warning -> LOG.warn("{}", warning));
    Deque<AutoCloseable> parts = new ArrayDeque<>();
    try {
      Node node = new Node(config, build, alone, parts);
      node.supervise();
      return node;
    } catch (RuntimeException | Error e) {
      closeAll(parts);
      throw e;
    }
  }

  private <T extends AutoCloseable> T own(T part) {
    parts.push(part);
    return part;
  }

  private List<Listener> listeners(HostPort cluster) {
    List<Listener> open = new ArrayList<>();
    if (amqp.isListening()) {
      amqp.addresses().forEach(address -> open.add(new Listener("amqp", address)));
      amqp.secureAddresses().forEach(address -> open.add(new Listener("amqp/ssl", address)));
    }
    open.addAll(management.listeners());
    open.addAll(metricsListeners);
    open.add(new Listener("admin", adminAddress));
    secureAdminAddress.ifPresent(address -> open.add(new Listener("admin/ssl", address)));
    open.add(new Listener("clustering", cluster));
    return open;
  }

  private void onDrain(boolean drained) {
    messaging.replication().setSteppingBack(drained);
    messaging.events().onDrain(drained);
    if (drained) {
      amqp.turnAway("Node was put into maintenance mode");
      handOverQueues();
    } else {
      amqp.listen();
    }
  }

  private void handOverQueues() {
    if (store.isCurrent() && !messaging.replication().awaitHandOver(HAND_OVER_WAIT)) {
      LOG.warn(
          "Some replicated queues have not been handed over after {} s",
          HAND_OVER_WAIT.toSeconds());
    }
  }

  private void supervise() {
    Futures.onEnd(
        membership.prepared(),
        done -> {
          LOG.info("{} is serving", membership.nodeName());
          ready.complete(null);
        },
        ready::completeExceptionally);
    // On a thread of its own, since closing waits for the thread that reports the failure.
    Futures.onEnd(
        CompletableFuture.anyOf(membership.failure(), messaging.failure()),
        never -> {},
        cause ->
            Threads.named(membership.nodeName() + "-stop").newThread(() -> fail(cause)).start());
  }

  private synchronized void fail(Throwable cause) {
    if (terminated.isDone()) {
      return;
    }
    if (cause instanceof WarrenException && cause.getCause() == null) {
      LOG.error("Stopping: {}", cause.getMessage());
    } else {
      LOG.error("Stopping: {}", Futures.describe(cause), cause);
    }
    closeAll(parts);
    terminated.completeExceptionally(cause);
    ready.completeExceptionally(cause);
  }

  /** Completes when the node first serves. Fails if it stops before then. */
  public CompletableFuture<Void> ready() {
    return ready;
  }

  /** Completes once the node is closed. Fails with the cause if it stopped by itself. */
  public CompletableFuture<Void> terminated() {
    return terminated;
  }

  public HostPort adminAddress() {
    return adminAddress;
  }

  /** None if {@code listeners.tcp = none}. */
  public List<HostPort> amqpAddresses() {
    return amqp.addresses();
  }

  public List<HostPort> secureAmqpAddresses() {
    return amqp.secureAddresses();
  }

  public Optional<HostPort> secureAdminAddress() {
    return secureAdminAddress;
  }

  /** The HTTP API and the console: without TLS, unless they are served only with it. */
  public HostPort httpAddress() {
    return management.listeners().get(0).address();
  }

  /** The one without TLS comes first. */
  public List<Listener> metricsListeners() {
    return metricsListeners;
  }

  public ManagementServer management() {
    return management;
  }

  public Messaging messaging() {
    return messaging;
  }

  public HostPort clusterAddress() {
    return link.self().address();
  }

  public ReplicatedStore store() {
    return store;
  }

  public Features features() {
    return features;
  }

  public Membership membership() {
    return membership;
  }

  /** Closes with no word to the other nodes, which see what they would see of a crash. */
  public synchronized void abort() {
    link.close();
    messaging.abort();
    end();
  }

  /** Hands leadership over if need be, and closes. */
  @Override
  public synchronized void close() {
    if (terminated.isDone()) {
      return;
    }
    amqp.turnAway("broker forced connection closure with reason 'shutdown'");
    messaging.replication().setSteppingBack(true);
    handOverQueues();
    membership.prepareToStop();
    end();
    LOG.info("{} has stopped", membership.nodeName());
  }

  private void end() {
    closeAll(parts);
    terminated.complete(null);
    ready.completeExceptionally(
        new WarrenException(
            ErrorCode.UNAVAILABLE, membership.nodeName() + " was stopped before it served"));
  }

  private static void closeAll(Deque<AutoCloseable> parts) {
    while (!parts.isEmpty()) {
      AutoCloseable part = parts.pop();
      try {
        part.close();
      } catch (Exception e) {
        LOG.warn("Cannot close {}", part.getClass().getSimpleName(), e);
      }
    }
  }
}
