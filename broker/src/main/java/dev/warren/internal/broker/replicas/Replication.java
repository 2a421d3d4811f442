package dev.warren.internal.broker.replicas;

import dev.warren.internal.broker.messaging.Janitor;
import dev.warren.internal.broker.messaging.KnownQueue;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.messaging.Peers;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.queues.ReplicaProtos.Note;
import dev.warren.internal.proto.queues.ReplicaProtos.ProgressAnswer;
import dev.warren.internal.proto.queues.ReplicaProtos.ProgressQuestion;
import dev.warren.internal.queues.log.MessageLog;
import dev.warren.internal.queues.replication.Presence;
import dev.warren.internal.queues.replication.Replica;
import dev.warren.internal.queues.replication.ReplicaSet;
import dev.warren.internal.queues.replication.Surroundings;
import dev.warren.internal.queues.replication.Throttle;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Topology;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's part in replicating queues. Thread-safe. */
public final class Replication {
  private static final Logger LOG = LoggerFactory.getLogger(Replication.class);
  private static final int COPYING_BATCHES_MAX = 2;
  private static final Duration ANSWER_WAIT = Duration.ofSeconds(3);
  private static final Duration WRITE_WAIT = Duration.ofSeconds(10);

  /** The replicas that are on this node. */
  public interface Hosted {
    @Nullable Replica find(long id);

    void forEachReplicated(Consumer<Replica> action);

    void reconsiderAll();
  }

  private final ClusterLink link;
  private final MetadataStore store;
  private final MessageLog log;
  private final Peers peers;
  private final Janitor janitor;
  private final Hosted hosted;
  private final ReplicaLinks links;
  private final Planner planner;
  private final DiskWatch disk;
  private final RingMeters meters;
  private final Throttle throttle = new Throttle(COPYING_BATCHES_MAX);
  private volatile boolean steppingBack;
  private List<NodeId> members = List.of();

  public Replication(
      Messaging messaging,
      ClusterLink link,
      MessageLog log,
      Hosted hosted,
      MeterRegistry registry) {
    this.link = link;
    this.log = log;
    this.hosted = hosted;
    store = messaging.store();
    peers = messaging.peers();
    // Routing does not read where replicas are, so a failover need not wait out a dead node's
    // lease.
    janitor = new Janitor(messaging.broker().queues(), messaging.lanes().laneFor(0), false);
    disk = new DiskWatch(log);
    meters = new RingMeters(store, messaging::isCurrent, peers.selfName(), registry);
    links =
        new ReplicaLinks(
            link, peers, messaging.lanes(), messaging.broker().origin().run(), new Dispatcher());
    planner = new Planner(store, peers, links::presenceOf, messaging.settings().placement());
    link.serve(
        Service.REPLICATION,
        (sender, request) ->
            missingHere(ProgressQuestion.parseFrom(request).getQueue())
                .thenApply(
                    missing ->
                        ProgressAnswer.newBuilder().putAllMissing(missing).build().toByteString()));
  }

  public static ReplicaSet replicasOf(Queue queue) {
    return ReplicaSet.of(queue.placement().node(), queue.placement().replicas());
  }

  public Planner planner() {
    return planner;
  }

  public Presence presenceOf(String node) {
    return links.presenceOf(node);
  }

  /** Completes once the write is decided. It has no effect if the record had changed by then. */
  public CompletableFuture<Void> propose(Queue queue, ReplicaSet next) {
    meters.proposals.increment();
    return janitor.setReplicas(queue, next.toProposal());
  }

  /** By node, the messages that each follower lacks, as far as the queue's leader knows. */
  public CompletableFuture<Map<String, Long>> missing(Queue queue) {
    NodeId leader = peers.idOf(queue.placement().node());
    return leader == null
        ? missingHere(queue.id())
        : link.request(
                leader,
                Service.REPLICATION,
                ProgressQuestion.newBuilder().setQueue(queue.id()).build(),
                ProgressAnswer.parser(),
                ANSWER_WAIT)
            .thenApply(ProgressAnswer::getMissingMap);
  }

  private CompletableFuture<Map<String, Long>> missingHere(long id) {
    Replica replica = hosted.find(id);
    return replica == null ? CompletableFuture.completedFuture(Map.of()) : replica.missing();
  }

  /**
   * Before this node's queues start. If its message log is new or was damaged, it leaves the
   * in-sync sets, except where what it has left is the best copy that there is. Blocks.
   */
  public void disownLostCopies() {
    if (log.isVouchedFor()) {
      return;
    }
    Set<Long> recovered = log.recoveredQueues();
    for (List<Queue> doubtful = doubtful(recovered);
        !doubtful.isEmpty();
        doubtful = doubtful(recovered)) {
      LOG.info(
          "This node's copies of {} replicated queues are new or damaged, and will be fetched",
          doubtful.size());
      CompletableFuture<?>[] writes =
          doubtful.stream()
              .map(queue -> propose(queue, replicasOf(queue).outOfSync(peers.selfName())))
              .toArray(CompletableFuture[]::new);
      Futures.join(
          CompletableFuture.allOf(writes)
              .completeOnTimeout(null, WRITE_WAIT.toMillis(), TimeUnit.MILLISECONDS));
    }
    log.vouch();
  }

  private List<Queue> doubtful(Set<Long> recovered) {
    return Topology.of(Futures.join(store.read(WRITE_WAIT))).queues().stream()
        .filter(queue -> queue.placement().isReplicated())
        .filter(
            queue -> {
              ReplicaSet replicas = replicasOf(queue);
              boolean best =
                  replicas.members().size() == 1
                      || (replicas.inSync().size() == 1 && recovered.contains(queue.id()));
              // One that has a seat could be put in sync by a write that is still on its way.
              return (replicas.inSync().contains(peers.selfName()) && !best)
                  || (!replicas.inSync().contains(peers.selfName())
                      && replicas.isSeated(peers.selfName()));
            })
        .toList();
  }

  public void setRunning(boolean running) {
    links.setRunning(running);
  }

  /**
   * While it steps back, this node hands over the queues that it leads, and is the last to take
   * any.
   */
  public synchronized void setSteppingBack(boolean now) {
    steppingBack = now;
    links.setWillLead(!now && !disk.isStalled());
  }

  /**
   * Waits until this node leads no queue that another could take over. Returns whether it got
   * there.
   */
  public boolean awaitHandOver(Duration timeout) {
    Deadline deadline = Deadline.after(timeout);
    while (Topology.of(store.localView()).queues().stream().anyMatch(this::awaitsHandOver)) {
      if (deadline.hasPassed()) {
        return false;
      }
      LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
    }
    return true;
  }

  private boolean awaitsHandOver(Queue queue) {
    if (!queue.placement().isReplicated() || !peers.isSelf(queue.placement().node())) {
      return false;
    }
    ReplicaSet replicas = replicasOf(queue);
    return replicas.inSync().stream()
        .anyMatch(node -> replicas.isSeated(node) && presenceOf(node).willLead());
  }

  /** Call it a few times a second, from one thread. */
  public void followMembers() {
    links.followMembers();
    List<NodeId> now = peers.others();
    if (!now.equals(members)) {
      members = now;
      hosted.reconsiderAll();
    }
  }

  /** Call it once a second, from one thread. */
  public void checkDisk() {
    disk.check();
    synchronized (this) {
      setSteppingBack(steppingBack);
    }
  }

  public Surroundings surroundingsOf(KnownQueue queue) {
    return new Surroundings() {
      @Override
      public ReplicaSet.Seat self() {
        return links.self();
      }

      @Override
      public Presence presenceOf(String node) {
        return links.presenceOf(node);
      }

      @Override
      public boolean isDiskStalled() {
        return disk.isStalled();
      }

      @Override
      public void send(String node, Note note) {
        meters.sent.increment();
        links.send(node, note);
      }

      @Override
      public void propose(ReplicaSet next) {
        CompletableFuture<Void> unused = Replication.this.propose(queue.record(), next);
      }

      @Override
      public List<String> firstMembers() {
        return planner.firstMembers(queue.record(), queue.rules().policy());
      }

      @Override
      public List<String> membersByPolicy(ReplicaSet present) {
        return planner.membersByPolicy(queue.record(), queue.rules().policy(), present);
      }

      @Override
      public Throttle throttle() {
        return throttle;
      }
    };
  }

  private final class Dispatcher implements ReplicaLinks.Listener {
    @Override
    public void onNote(String from, Note note) {
      meters.received.increment();
      Replica replica = hosted.find(note.getQueue());
      if (replica != null) {
        replica.onNote(from, note);
      }
    }

    @Override
    public void onPeerChanged(String node) {
      hosted.forEachReplicated(replica -> replica.onPeerChanged(node));
    }
  }
}
