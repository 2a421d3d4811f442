package dev.warren.internal.broker.events;

import dev.warren.internal.broker.Broker;
import dev.warren.internal.broker.messaging.Alarms;
import dev.warren.internal.broker.messaging.MessageFormat;
import dev.warren.internal.broker.messaging.Peers;
import dev.warren.internal.broker.messaging.Router;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.StoreListener;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.internal.topology.Origin;
import dev.warren.internal.topology.Reserved;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologyChange;
import dev.warren.model.FieldTable;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/**
 * Decides which events this node publishes, so that each comes once in the cluster: a change of the
 * topology from the node that asked for it, news of flags and members from the store's leader, and
 * all else from the node where it happens. Thread-safe, and it never blocks.
 */
public final class Events implements StoreListener, AutoCloseable {
  private static final Duration RESTORE_TIMEOUT = Duration.ofSeconds(10);

  private final Broker broker;
  private final ReplicatedStore store;
  private final Peers peers;
  private final EventPump pump;
  private final Optional<LogExchange> log;
  private final TopologyEvents topology;
  private final MemberWatch members;
  private final ClientEvents clients = new ClientEvents(this);
  private final AtomicBoolean drained = new AtomicBoolean();
  private volatile boolean wanted;

  /** Owned by the store's apply thread. */
  private StoreView last;

  /** Owned by the thread that ticks. */
  private CompletableFuture<Void> restoring = CompletableFuture.completedFuture(null);

  public Events(
      Broker broker,
      ReplicatedStore store,
      Peers peers,
      Router router,
      MessageFormat format,
      Lane lane,
      MeterRegistry meters) {
    this.broker = broker;
    this.store = store;
    this.peers = peers;
    Function<EventPump.Purpose, EventPump> pumps =
        purpose -> new EventPump(peers.selfName(), purpose, router, format, lane, meters);
    pump =
        pumps.apply(
            new EventPump.Purpose(
                "events",
                broker.eventExchange().vhost(),
                Reserved.EVENT_EXCHANGE,
                EventPump.BACKLOG_BYTES_MAX));
    log =
        broker
            .eventExchange()
            .logVhost()
            .map(
                vhost ->
                    new LogExchange(
                        peers.selfName(),
                        vhost,
                        store,
                        pumps.apply(
                            new EventPump.Purpose(
                                "log_exchange",
                                vhost,
                                Reserved.LOG_EXCHANGE,
                                LogExchange.BACKLOG_BYTES_MAX))));
    topology = new TopologyEvents(broker, peers);
    members = new MemberWatch(store.consensus(), peers);
    last = store.localView();
  }

  /** There is one if {@code log.exchange} is set. */
  public Optional<LogExchange> log() {
    return log;
  }

  public ClientEvents clients() {
    return clients;
  }

  /** Whether anything is bound to the exchange. Until then no event is even described. */
  boolean isWanted() {
    return wanted;
  }

  /** Takes what the maker holds on to. */
  void offer(FieldTable held, EventPump.Maker maker) {
    long bytes = EventPump.ITEM_BYTES + Event.bytesOf(held);
    if (wanted && pump.reserve(bytes)) {
      pump.submit(bytes, maker);
    }
  }

  private void offer(Event event) {
    offer(FieldTable.EMPTY, out -> out.accept(event));
  }

  public void onAlarm(Alarms.Alarm alarm, boolean raised) {
    if (peers.isSelf(alarm.node())) {
      offer(
          new Event(raised ? "alarm.set" : "alarm.cleared")
              .put("source", alarm.resource())
              .put("node", alarm.node()));
    }
  }

  /** Only the node itself is sure to notice a short drain. Repeats are passed over. */
  public void onDrain(boolean now) {
    if (drained.getAndSet(now) != now) {
      offer(new Event(now ? "node.drained" : "node.revived").put("node", peers.selfName()));
    }
  }

  /** Call it a few times a second, from one thread. */
  public void tick() {
    members.look(this::offer);
    if (restoring.isDone() && store.isServing()) {
      restoring = broker.eventExchange().restore(RESTORE_TIMEOUT);
    }
  }

  @Override
  public void onReplaced(StoreView view) {
    last = view;
    wanted =
        !Topology.of(view)
            .bindings()
            .from(broker.eventExchange().vhost(), Reserved.EVENT_EXCHANGE)
            .isEmpty();
  }

  @Override
  public void onApplied(StoreView view, List<Change> changes) {
    StoreView before = last;
    onReplaced(view);
    if (!wanted) {
      return;
    }
    offerOwn(Topology.of(before), Topology.of(view), changes);
    // A leader that is not current is replaying what has been announced.
    if (changes.stream().anyMatch(ClusterEvents::concerns) && store.isCurrent() && peers.leads()) {
      offer(FieldTable.EMPTY, out -> ClusterEvents.between(before, view, broker, out));
    }
  }

  /** An earlier run of this node is another origin, so a replay announces nothing. */
  private void offerOwn(Topology before, Topology after, List<Change> changes) {
    List<TopologyChange<?>> own = new ArrayList<>();
    long reserved = 0;
    boolean askedHere = false;
    for (Change change : changes) {
      if (change instanceof Origin origin) {
        askedHere = origin.equals(broker.origin());
      } else if (askedHere && change instanceof TopologyChange<?> made) {
        long bytes = EventPump.ITEM_BYTES + TopologyEvents.bytesOf(made);
        if (pump.reserve(bytes)) {
          reserved += bytes;
          own.add(made);
        }
      }
    }
    if (!own.isEmpty()) {
      pump.submit(reserved, out -> topology.describe(own, before, after, out));
    }
  }

  @Override
  public void close() {
    pump.close();
    log.ifPresent(LogExchange::close);
  }
}
