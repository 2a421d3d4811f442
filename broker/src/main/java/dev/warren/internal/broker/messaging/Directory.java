package dev.warren.internal.broker.messaging;

import dev.warren.internal.broker.Broker;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.EndedQueue;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.StoreListener;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.QueuePlaced;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologyChange;
import dev.warren.model.FieldTable;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Finds any queue of the cluster by its name, without a lock. It follows the store, on whose apply
 * thread it tells the {@link QueueHost} what belongs on this node.
 */
public final class Directory implements StoreListener {
  private final Broker broker;
  private final Peers peers;
  private final Lanes lanes;
  private final QueueHost host;
  private volatile Map<String, Map<String, KnownQueue>> byVhost = new ConcurrentHashMap<>();
  private volatile StoreView view;

  // Written only on the apply thread.
  private final AtomicInteger policyEpoch = new AtomicInteger();
  private final AtomicInteger accessEpoch = new AtomicInteger();

  Directory(Broker broker, Peers peers, Lanes lanes, QueueHost host, StoreView first) {
    this.lanes = lanes;
    this.broker = broker;
    this.peers = peers;
    this.host = host;
    this.view = first;
  }

  public @Nullable KnownQueue find(String vhost, String name) {
    Map<String, KnownQueue> queues = byVhost.get(vhost);
    return queues == null ? null : queues.get(name);
  }

  /** For a sender that has waited since it found the queue, which may have been moved meanwhile. */
  public QueueHandle presentHandle(KnownQueue found) {
    KnownQueue present = find(found.record().vhost(), found.record().name());
    return present != null && isSameQueue(found, present)
        ? present.handle()
        : new EndedQueue(End.DELETED);
  }

  private static boolean isSameQueue(KnownQueue old, KnownQueue successor) {
    return successor.record().incarnation() == old.record().incarnation();
  }

  /** Changes whenever a user or a permission does, so that verdicts can be kept until then. */
  public int accessEpoch() {
    return accessEpoch.get();
  }

  boolean isSelf(String node) {
    return peers.isSelf(node);
  }

  QueueHandle remote(String node, long id) {
    return peers.node(node).queue(id);
  }

  Lane laneOf(Queue queue) {
    return lanes.laneFor(queue.id());
  }

  int policyEpoch() {
    return policyEpoch.get();
  }

  FieldTable policyOf(Queue queue) {
    return broker.queues().govern(Topology.of(view), queue).definition();
  }

  @Override
  public void onReplaced(StoreView next) {
    boolean reset = next.index() < view.index();
    if (reset) {
      host.onReset();
    }
    view = next;
    Map<String, Map<String, KnownQueue>> fresh = new ConcurrentHashMap<>();
    Map<String, Map<String, KnownQueue>> old = byVhost;
    policyEpoch.incrementAndGet();
    for (Queue queue : Topology.of(next).queues()) {
      KnownQueue known = find(queue.vhost(), queue.name());
      if (known != null && known.record().id() == queue.id()) {
        update(known, queue);
      } else {
        known = create(queue);
      }
      in(fresh, queue.vhost()).put(queue.name(), known);
    }
    byVhost = fresh;
    old.values().stream()
        .flatMap(queues -> queues.values().stream())
        .filter(known -> known != find(known.record().vhost(), known.record().name()))
        .forEach(
            known ->
                end(
                    known,
                    reset
                        ? End.UNREACHABLE
                        : endOf(known, find(known.record().vhost(), known.record().name()))));
    accessEpoch.incrementAndGet();
    host.onPoliciesChanged(vhost -> true);
  }

  @Override
  public void onApplied(StoreView next, List<Change> changes) {
    view = next;
    Set<String> repoliced = new HashSet<>();
    for (Change change : changes) {
      if (change instanceof TopologyChange.OfQueue queue) {
        follow(queue.before(), queue.after());
      } else if (change instanceof QueuePlaced placed) {
        follow(placed.before(), placed.after());
      } else if (change instanceof TopologyChange.OfPolicy policy) {
        repoliced.add(policy.subject().vhost());
      } else if (change instanceof TopologyChange.OfVhost vhost && vhost.after() == null) {
        byVhost.remove(vhost.subject().name());
      } else if (change instanceof TopologyChange.OfUser
          || change instanceof TopologyChange.OfPermission
          || change instanceof TopologyChange.OfTopicPermission) {
        accessEpoch.incrementAndGet();
      }
    }
    if (!repoliced.isEmpty()) {
      policyEpoch.incrementAndGet();
      host.onPoliciesChanged(repoliced::contains);
    }
  }

  private void follow(@Nullable Queue before, @Nullable Queue after) {
    KnownQueue old = before == null ? null : find(before.vhost(), before.name());
    if (old != null && after != null && old.record().id() == after.id()) {
      update(old, after);
      return;
    }
    if (after != null) {
      in(byVhost, after.vhost()).put(after.name(), create(after));
    } else if (before != null) {
      in(byVhost, before.vhost()).remove(before.name());
    }
    if (old != null) {
      end(old, after == null ? End.DELETED : End.UNREACHABLE);
    }
  }

  /**
   * A queue that was moved has not been deleted, and what was on its way to it is not confirmed.
   */
  private static End endOf(KnownQueue old, @Nullable KnownQueue successor) {
    return successor != null && isSameQueue(old, successor) ? End.UNREACHABLE : End.DELETED;
  }

  private void end(KnownQueue queue, End end) {
    queue.end(end);
    host.remove(queue, end);
  }

  private void update(KnownQueue known, Queue queue) {
    known.setRecord(queue);
    host.place(known);
  }

  private KnownQueue create(Queue queue) {
    var known = new KnownQueue(this, queue);
    host.place(known);
    return known;
  }

  private static Map<String, KnownQueue> in(
      Map<String, Map<String, KnownQueue>> all, String vhost) {
    return all.computeIfAbsent(vhost, unused -> new ConcurrentHashMap<>());
  }
}
