package dev.warren.internal.broker.messaging;

import dev.warren.internal.broker.Broker;
import dev.warren.internal.broker.events.Events;
import dev.warren.internal.broker.features.CoreFeature;
import dev.warren.internal.broker.remote.ServerEnd;
import dev.warren.internal.broker.replicas.Replication;
import dev.warren.internal.broker.session.Clients;
import dev.warren.internal.broker.session.Quotas;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.Threads;
import dev.warren.internal.common.UserText;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Service;
import dev.warren.internal.queues.HeapShares;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.live.CacheBudget;
import dev.warren.internal.queues.log.MessageLog;
import dev.warren.internal.queues.store.MessageStore;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.store.node.ReplicatedStore;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All that a node has for moving messages, wired together. Thread-safe. */
public final class Messaging implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Messaging.class);
  private static final long CHECK_MILLIS = 100;
  private static final long REDIAL_MILLIS = 250;
  private static final long SWEEP_MILLIS = 1000;
  private static final Duration STOP_WAIT = Duration.ofSeconds(30);
  private static final Duration CLEAN_UP_WAIT = Duration.ofSeconds(10);

  private static final int WARNINGS_MAX = 200;

  private static final long CACHE_BYTES_MIN = 1 << 20;

  /** The part of the memory limit that queues may fill with messages. */
  private static final int CACHE_DIVISOR = 8;

  private final Broker broker;
  private final ReplicatedStore store;
  private final MessageFormat format;
  private final MessagingSettings settings;
  private final MessageLog log;
  private final Lanes lanes;
  private final Peers peers;
  private final Janitor janitor;
  private final Liveness liveness;
  private final QueueHost host;
  private final Replication replication;
  private final Directory directory;
  private final ReplyBoxes replies;
  private final Router router;
  private final Alarms alarms;
  private final Events events;
  private final Clients clients;
  private final Quotas quotas;
  private final MessageMeters meters;
  private final HeapShares shares = HeapShares.of(Runtime.getRuntime().maxMemory());
  private final Unroutables unroutables = new Unroutables();
  private final ScheduledExecutorService background;
  private final SecureRandom random = new SecureRandom();
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private volatile boolean crashing;

  /** Opens the message log, which takes a while if it is long. */
  public Messaging(
      Broker broker,
      ReplicatedStore store,
      ClusterLink link,
      MessageFormat format,
      MessagingSettings settings,
      MeterRegistry registry) {
    this.broker = broker;
    this.store = store;
    this.format = format;
    this.settings = settings;
    String name = link.self().name();
    log = MessageLog.open(settings.log(), registry);
    lanes = new Lanes(name, settings.threads());
    background = Executors.newSingleThreadScheduledExecutor(Threads.named(name + "-messaging"));
    meters = MessageMeters.in(registry);
    peers = new Peers(link, store, lanes);
    janitor = new Janitor(broker.queues(), lanes.laneFor(0), true);
    clients = new Clients(broker.origin(), registry);
    broker
        .features()
        .ifPresent(
            features ->
                features
                    .board()
                    .addLocalUsers(CoreFeature.GLOBAL_QOS.id(), clients::sharingPrefetch));
    quotas = new Quotas(link, peers, store);
    liveness = new Liveness(link, peers, broker.origin().run(), clients::isConnected);
    var budget =
        new CacheBudget(
            Math.max(
                CACHE_BYTES_MIN,
                ResourceWatch.effectiveMemoryLimit(settings.memoryLimitBytes()) / CACHE_DIVISOR));
    host = new QueueHost(this, log, budget);
    replication = new Replication(this, link, log, host, registry);
    directory = new Directory(broker, peers, lanes, host, store.localView());
    replies = new ReplyBoxes(peers);
    router = new Router(broker.routes()::table, directory, replies, format, registry);
    alarms = new Alarms(link, peers, settings, registry);
    alarms.addListener((alarm, raised) -> clients.onAlarmsChanged());
    store.addListener(directory);
    store.addListener(clients);
    store.addListener(new QueueChurn(broker.origin(), registry));
    events = new Events(broker, store, peers, router, format, lanes.laneFor(0), registry);
    alarms.addListener(events::onAlarm);
    store.addListener(events);
    link.servePipes(
        Service.QUEUES,
        lanes.group(),
        (peer, loop) -> new ServerEnd(Lanes.of(loop), this::findLocal));
    Gauge.builder("warren.queues.local", host::size)
        .description("Queues that live on this node")
        .register(registry);
    Gauge.builder("warren.queues.cached", budget::usedBytes)
        .baseUnit("bytes")
        .description("Queued messages in the heap")
        .register(registry);
  }

  private CompletableFuture<QueueHandle> findLocal(long id) {
    return ReplyBoxes.isBox(id)
        ? CompletableFuture.completedFuture(replies.find(id))
        : host.handleFor(id);
  }

  public void start(Predicate<NodeId> isReachable) {
    peers.watchWith(isReachable);
    var sweeper = new Sweeper(store, peers, liveness, janitor, broker.queues());
    repeat(REDIAL_MILLIS, replication::followMembers);
    repeat(SWEEP_MILLIS, replication::checkDisk);
    repeat(CHECK_MILLIS, alarms::check);
    repeat(CHECK_MILLIS, events::tick);
    repeat(SWEEP_MILLIS, sweeper::sweep);
    repeat(SWEEP_MILLIS, () -> host.shedIfShort(alarms.isMemoryShortHere()));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It ends with its thread.
  private void repeat(long millis, Runnable task) {
    background.scheduleWithFixedDelay(
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            LOG.error("A background task failed", e);
          }
        },
        0,
        millis,
        TimeUnit.MILLISECONDS);
  }

  /** Starts this node's queues, and deletes those that ended with its last run. Blocks. */
  public void prepare() {
    Futures.join(store.read(CLEAN_UP_WAIT));
    if (!host.isActive()) {
      replication.disownLostCopies();
    }
    CompletableFuture<Void> cleanedUp = host.activate();
    replication.setRunning(true);
    Futures.join(
        cleanedUp.completeOnTimeout(null, CLEAN_UP_WAIT.toMillis(), TimeUnit.MILLISECONDS));
  }

  /** Fails, with a message for the operator, if the node can no longer store messages. */
  public CompletableFuture<Void> failure() {
    return log.failure();
  }

  /** Deletes the exclusive queues of a connection that has ended. Never fails. */
  public CompletableFuture<Void> deleteQueuesOf(String connection) {
    return host.deleteOwnedBy(connection);
  }

  /**
   * Whether this node's view has every acknowledged change. Unlike serving, it holds in a drain.
   */
  public boolean isCurrent() {
    return store.isCurrent();
  }

  /** A name that nobody can guess, for a queue or a consumer. */
  public String newName(String prefix) {
    byte[] bytes = new byte[16];
    random.nextBytes(bytes);
    return prefix + Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }

  /** Logs what a client should know and its protocol cannot tell it. Repeats are left out. */
  public void warn(List<String> warnings) {
    for (String warning : warnings) {
      if (warned.size() < WARNINGS_MAX && warned.add(warning)) {
        LOG.warn("For a messaging client: {}", UserText.escape(warning));
      }
    }
  }

  /** Those that the node found on its disk, and has not given to their queues yet. */
  public long recoveredMessages() {
    return log.recoveredMessages();
  }

  /** From now on this node's copies of replicated queues count for nothing. Blocks. */
  public void disownCopies() {
    log.disown();
  }

  public MessageStore messageStore() {
    return log;
  }

  public MetadataStore store() {
    return store;
  }

  public Broker broker() {
    return broker;
  }

  public MessageFormat format() {
    return format;
  }

  public MessagingSettings settings() {
    return settings;
  }

  public HeapShares shares() {
    return shares;
  }

  public Lanes lanes() {
    return lanes;
  }

  public Peers peers() {
    return peers;
  }

  public Janitor janitor() {
    return janitor;
  }

  public Liveness liveness() {
    return liveness;
  }

  public Replication replication() {
    return replication;
  }

  public Directory directory() {
    return directory;
  }

  public ReplyBoxes replies() {
    return replies;
  }

  public Router router() {
    return router;
  }

  public Alarms alarms() {
    return alarms;
  }

  public LedQueues ledQueues() {
    return new LedQueues(host, peers, store);
  }

  public int localQueueCount() {
    return host.size();
  }

  public Events events() {
    return events;
  }

  public Clients clients() {
    return clients;
  }

  public Quotas quotas() {
    return quotas;
  }

  public MessageMeters meters() {
    return meters;
  }

  public Unroutables unroutables() {
    return unroutables;
  }

  /** Has {@link #close} leave the log as a crash would, with no note of an orderly stop. */
  public void abort() {
    crashing = true;
  }

  @Override
  public void close() {
    Threads.stop(background);
    events.close();
    Map<Long, CompletableFuture<Long>> stopping = host.stop();
    Map<Long, Long> deliveredUpTo = new HashMap<>();
    Deadline deadline = Deadline.after(STOP_WAIT);
    stopping.forEach(
        (id, mark) ->
            deliveredUpTo.put(
                id,
                mark.completeOnTimeout(
                        Long.MAX_VALUE, deadline.remaining().toMillis(), TimeUnit.MILLISECONDS)
                    .join()));
    lanes.close();
    log.close(crashing ? null : deliveredUpTo);
  }
}
