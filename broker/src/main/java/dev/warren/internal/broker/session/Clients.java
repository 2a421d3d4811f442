package dev.warren.internal.broker.session;

import dev.warren.internal.common.UserText;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.StoreListener;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.topology.Origin;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologyChange;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** This node's clients. It closes those whose user, vhost or permissions are gone. Thread-safe. */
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
    boolean deletes = false;
    Set<String> restricted = new HashSet<>();
    for (Change change : changes) {
      if (change instanceof TopologyChange.OfPermission grant && grant.before() != null) {
        restricted.add(grant.subject().user());
      } else if (change instanceof TopologyChange<?> topology && topology.after() == null) {
        deletes |=
            change instanceof TopologyChange.OfUser || change instanceof TopologyChange.OfVhost;
      }
    }
    if (deletes || !restricted.isEmpty()) {
      review(view, restricted::contains);
    }
  }

  @Override
  public void onReplaced(StoreView view) {
    review(view, user -> true);
  }

  private void review(StoreView view, Predicate<String> isRestricted) {
    for (Client client : connected.values()) {
      client.closeIfOrphaned(Topology.of(view));
      if (client.isAuthorisedLocally() && isRestricted.test(client.user())) {
        client.recheck();
      }
    }
  }

  /** Asks the backends outside the node again about each of their clients. */
  public void recheckOutside() {
    connected.values().stream()
        .filter(client -> !client.isAuthorisedLocally())
        .forEach(Client::recheck);
  }
}
