package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.End;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.live.CacheBudget;
import dev.warren.internal.queues.live.LiveQueue;
import dev.warren.internal.queues.live.QueueHooks;
import dev.warren.internal.queues.log.MessageLog;
import dev.warren.internal.queues.store.PackedEntries;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.topology.Queue;
import dev.warren.model.FieldTable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the queues that live on this node. None runs until the node has caught up: while the store
 * replays its log, an old policy could drop messages, and a queue could seem not to exist.
 */
final class QueueHost {
  private static final Logger LOG = LoggerFactory.getLogger(QueueHost.class);
  private static final Duration CATCH_UP_WAIT = Duration.ofSeconds(10);

  private final MetadataStore store;
  private final MessageLog log;
  private final LiveQueue.Resources resources;
  private final Lanes lanes;
  private final Janitor janitor;
  private final Predicate<Queue> isStale;
  private final BiFunction<KnownQueue, Lane, QueueHooks> hooks;

  // Changed only under this object's lock.
  private final Map<Long, KnownQueue> placed = new ConcurrentHashMap<>();
  private final Map<String, Set<KnownQueue>> byOwner = new HashMap<>();
  private volatile CompletableFuture<Void> active = new CompletableFuture<>();
  private boolean stopped;

  /** Takes what tells a queue whose run or connection has ended. */
  QueueHost(
      MetadataStore store,
      MessageLog log,
      CacheBudget budget,
      Lanes lanes,
      Janitor janitor,
      Predicate<Queue> isStale,
      BiFunction<KnownQueue, Lane, QueueHooks> hooks) {
    this.store = store;
    this.log = log;
    this.resources = new LiveQueue.Resources(log, budget);
    this.lanes = lanes;
    this.janitor = janitor;
    this.isStale = isStale;
    this.hooks = hooks;
  }

  /** Starts the queues. The node must be up to date. Completes once the stale ones are deleted. */
  synchronized CompletableFuture<Void> activate() {
    List<CompletableFuture<Void>> deletions = new ArrayList<>();
    if (!active.isDone() && !stopped) {
      placed.values().forEach(queue -> deletions.add(start(queue)));
      dropOrphans();
      active.complete(null);
    }
    return CompletableFuture.allOf(deletions.toArray(CompletableFuture[]::new));
  }

  private void dropOrphans() {
    long messages = 0;
    for (long id : log.recoveredQueues()) {
      PackedEntries entries = log.takeRecovered(id).entries();
      messages += entries.size();
      log.releaseAll(id, entries, () -> {});
    }
    if (messages > 0) {
      LOG.warn("Dropped {} stored messages of queues that no longer live on this node", messages);
    }
  }

  synchronized void add(KnownQueue queue) {
    placed.put(queue.record().id(), queue);
    if (queue.record().isExclusive()) {
      byOwner
          .computeIfAbsent(queue.record().placement().owner(), any -> new HashSet<>())
          .add(queue);
    }
    if (active.isDone() && !stopped) {
      CompletableFuture<Void> unused = start(queue);
    }
  }

  private CompletableFuture<Void> start(KnownQueue queue) {
    Queue record = queue.record();
    if (isStale.test(record)) {
      queue.setHandle(new EndedQueue(End.DELETED));
      return janitor.delete(record);
    }
    Lane lane = lanes.laneFor(record.id());
    var live =
        new LiveQueue(
            record.id(),
            QueueRules.of(record, FieldTable.EMPTY).settings(),
            log.takeRecovered(record.id()),
            lane,
            resources,
            hooks.apply(queue, lane));
    live.configure(() -> queue.rules().settings());
    queue.setHandle(live);
    return CompletableFuture.completedFuture(null);
  }

  synchronized void remove(KnownQueue queue) {
    if (!placed.remove(queue.record().id(), queue)) {
      return;
    }
    byOwner.computeIfPresent(
        queue.record().placement().owner(),
        (owner, owned) -> owned.remove(queue) && owned.isEmpty() ? null : owned);
    if (queue.handle() instanceof LiveQueue live) {
      live.delete();
    }
  }

  /** The node has left its cluster, and will replay another log. */
  synchronized void onReset() {
    if (active.isDone()) {
      active = new CompletableFuture<>();
    }
  }

  void onPoliciesChanged(Predicate<String> inVhost) {
    for (KnownQueue queue : placed.values()) {
      if (queue.handle() instanceof LiveQueue live && inVhost.test(queue.record().vhost())) {
        live.configure(() -> queue.rules().settings());
      }
    }
  }

  /** The connection must count as ended already, so that a queue which comes later is stale. */
  synchronized CompletableFuture<Void> deleteOwnedBy(String connection) {
    return CompletableFuture.allOf(
        byOwner.getOrDefault(connection, Set.of()).stream()
            .map(queue -> janitor.delete(queue.record()))
            .toArray(CompletableFuture[]::new));
  }

  /** For another node, which may know of a queue before this one does. Never fails. */
  CompletableFuture<QueueHandle> find(long id) {
    KnownQueue known = active.isDone() ? placed.get(id) : null;
    if (known != null) {
      return CompletableFuture.completedFuture(known.handle());
    }
    return active
        .copy()
        .orTimeout(CATCH_UP_WAIT.toMillis(), TimeUnit.MILLISECONDS)
        .thenCompose(started -> store.read(CATCH_UP_WAIT))
        .thenApply(current -> handleOf(id))
        .exceptionally(behind -> new EndedQueue(End.UNREACHABLE));
  }

  private synchronized QueueHandle handleOf(long id) {
    KnownQueue known = placed.get(id);
    return known == null ? new EndedQueue(End.DELETED) : known.handle();
  }

  int size() {
    return placed.size();
  }

  void shedIfShort() {
    if (!resources.budget().hasRoom()) {
      forEachLive((id, live) -> live.shed());
    }
  }

  /** Gives, by queue, the last entry that was ever handed out. */
  synchronized Map<Long, CompletableFuture<Long>> stop() {
    stopped = true;
    Map<Long, CompletableFuture<Long>> marks = new HashMap<>();
    forEachLive((id, live) -> marks.put(id, live.stop()));
    return marks;
  }

  private void forEachLive(BiConsumer<Long, LiveQueue> action) {
    placed.forEach(
        (id, queue) -> {
          if (queue.handle() instanceof LiveQueue live) {
            action.accept(id, live);
          }
        });
  }
}
