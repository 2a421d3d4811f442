package dev.warren.internal.broker.session;

import dev.warren.internal.common.UserText;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.StoreListener;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Origin;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologyChange;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Collection;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** This node's clients. It closes those whose user or vhost is deleted. Thread-safe. */
public final class Clients implements StoreListener {
  private final String idPrefix;
  private final AtomicLong lastNumber = new AtomicLong();
  private final Map<String, Client> connected = new ConcurrentHashMap<>();
  private final Set<Session> sharingPrefetch = ConcurrentHashMap.newKeySet();
  private final AtomicInteger sessions = new AtomicInteger();

  public Clients(Origin origin, MeterRegistry meters) {
    idPrefix = origin.node() + "." + HexFormat.of().toHexDigits((int) origin.run()) + ".";
    Gauge.builder("warren.connections", connected::size)
        .description("Messaging clients of this node")
        .register(meters);
    Gauge.builder("warren.channels", sessions::get).description("Their channels").register(meters);
  }

  public Collection<Client> all() {
    return Collections.unmodifiableCollection(connected.values());
  }

  public boolean isConnected(String id) {
    return connected.containsKey(id);
  }

  public int sessionCount() {
    return sessions.get();
  }

  public void onAlarmsChanged() {
    connected.values().forEach(client -> client.lane.execute(client.port::onFlowChanged));
  }

  String newId() {
    return idPrefix + lastNumber.incrementAndGet();
  }

  void add(Client client) {
    connected.put(client.id(), client);
  }

  void remove(Client client) {
    connected.remove(client.id());
  }

  void setSharesPrefetch(Session session, boolean shares) {
    if (shares) {
      sharingPrefetch.add(session);
    } else {
      sharingPrefetch.remove(session);
    }
  }

  /** Names the channels whose consumers share a prefetch limit. */
  public Stream<String> sharingPrefetch() {
    return sharingPrefetch.stream().map(session -> "channel " + UserText.quote(session.name()));
  }

  void countSession(int change) {
    sessions.addAndGet(change);
  }

  @Override
  public void onApplied(StoreView view, List<Change> changes) {
    for (Change change : changes) {
      if (change instanceof TopologyChange<?> topology
          && topology.after() == null
          && (change instanceof TopologyChange.OfUser
              || change instanceof TopologyChange.OfVhost)) {
        onReplaced(view);
        return;
      }
    }
  }

  @Override
  public void onReplaced(StoreView view) {
    connected.values().forEach(client -> closeIfOrphaned(client, Topology.of(view)));
  }

  static void closeIfOrphaned(Client client, Topology topology) {
    if (topology.vhosts().get(client.vhost()) == null) {
      client.closeByForce(Labels.vhost(client.vhost()) + " is down");
    } else if (topology.users().get(client.user()) == null) {
      client.closeByForce(Labels.user(client.user()) + " is deleted");
    }
  }
}
