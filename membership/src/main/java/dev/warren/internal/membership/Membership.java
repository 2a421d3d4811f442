package dev.warren.internal.membership;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.Threads;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.membership.MembershipProtos.Identity;
import dev.warren.internal.proto.membership.MembershipProtos.MemberChange;
import dev.warren.internal.proto.membership.MembershipProtos.NodeReport;
import dev.warren.internal.proto.membership.MembershipProtos.Proposal;
import dev.warren.internal.store.Consensus;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.internal.store.raft.GroupClosedException;
import dev.warren.internal.store.state.DamagedFileException;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's place in its cluster, and what an operator can do about it. Nothing here blocks but
 * {@link #start} and {@link #close}; futures fail with a {@link WarrenException}.
 */
public final class Membership implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Membership.class);
  private static final long STEP_MILLIS = 50;
  private static final int VOTES_WAITING_MAX = 64;
  private static final Duration OWN_TASK_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration HAND_OVER_TIMEOUT = Duration.ofSeconds(2);

  private static final Duration REMOVAL_NEWS_WAIT = Duration.ofSeconds(10);

  private final DataFolder folder;
  private final ClusterLink link;
  private final ReplicatedStore store;
  private final RosterSection roster;
  private final StoredMessages messages;
  private final Formation formation;
  private final Lifecycle lifecycle;
  private final MemberChanges changes;
  private final PeerMonitor monitor;
  private final Moves moves;
  // Steps may block for long, so peers are watched from a second thread.
  private final ScheduledExecutorService stepper;
  private final ScheduledExecutorService watcher;
  private final ExecutorService votes;
  private final CompletableFuture<Void> failure = new CompletableFuture<>();
  private Deadline nextHandOver = Deadline.after(Duration.ZERO);

  /**
   * The store must have the roster among its sections, and the folder must have passed {@link
   * #checkBoot}.
   */
  public Membership(
      MembershipSettings settings,
      DataFolder folder,
      ClusterLink link,
      ReplicatedStore store,
      RosterSection roster,
      MeterRegistry meters) {

    this.folder = folder;
    this.link = link;
    this.store = store;
    this.roster = roster;
    String name = folder.id().name();
    stepper = Executors.newSingleThreadScheduledExecutor(Threads.named(name + "-membership"));
    watcher = Executors.newSingleThreadScheduledExecutor(Threads.named(name + "-peers"));
    votes = Threads.pool(name + "-founding", 1, VOTES_WAITING_MAX);
    messages = new StoredMessages(folder, settings.storedMessages());
    formation = new Formation(folder, link, settings.discovery(), settings.listenUntil(), messages);
    lifecycle =
        new Lifecycle(
            settings, folder, link, store, roster, formation, messages, this::onStoreFailure);
    changes = new MemberChanges(folder, link, store, roster);
    monitor = new PeerMonitor(link, settings.silenceTimeout(), this::onRemoved, meters);
    moves = new Moves(settings, folder, link, store, lifecycle, changes, messages);
    Gauge.builder("warren.cluster.members", () -> store.consensus().voters().size())
        .description("Voting members")
        .register(meters);
  }

  /**
   * Refuses a folder that this node must not open, leaving it as it is; else readies its identity.
   */
  public static void checkBoot(DataFolder folder, Capabilities capabilities) {
    Identity identity = folder.identity();
    String shortfall = capabilities.shortfall(folder.id().name(), identity.getNeeds());
    if (shortfall != null) {
      throw new WarrenException(ErrorCode.PRECONDITION_FAILED, shortfall);
    }

    if (identity.getHasLog() && !folder.groupFolder().exists()) {
      if (identity.getContactsCount() == 0) {
        throw new DamagedFileException(folder.groupFolder().root(), "the metadata log is missing");
      }
      LOG.warn(
          "The metadata log is missing from {}; this node rejoins without its former vote",
          folder.storeFolder());
      folder.renew(
          NodeId.fresh(folder.id().name()), identity.getCharter(), identity.getContactsList());
    }
    folder.update(unchanged -> unchanged);
    folder.setFormerDataAside();
  }

  /** Opens the store if the node is in a cluster, and goes on in the background. */
  @SuppressWarnings("FutureReturnValueIgnored") // Both end with their executors.
  public void start() {
    store.addListener(new NeedsRecorder(folder, roster));
    link.serve(
        Service.NODE_REPORT,
        (sender, request) ->
            CompletableFuture.completedFuture(
                lifecycle.report().toBuilder()
                    .setAskerRemoved(isRemoved(sender))
                    .build()
                    .toByteString()));
    link.serve(
        Service.FORMATION,
        (sender, request) -> {
          Proposal proposal = Proposal.parseFrom(request);
          return CompletableFuture.supplyAsync(
              () -> formation.vote(proposal).toByteString(), votes);
        });
    if (folder.identity().hasCharter()) {
      formation.checkNotForeign(true);
      lifecycle.openStore();
    }
    stepper.scheduleWithFixedDelay(
        () -> guarded(() -> lifecycle.step(monitor.unreachableCount() == 0)),
        0,
        STEP_MILLIS,
        TimeUnit.MILLISECONDS);
    watcher.scheduleWithFixedDelay(
        () -> guarded(this::watch), 0, STEP_MILLIS, TimeUnit.MILLISECONDS);
  }

  private void guarded(Runnable task) {
    try {
      if (!failure.isDone()) {
        task.run();
      }
    } catch (RuntimeException | Error e) {
      if (!stepper.isShutdown()) {
        failure.completeExceptionally(e);
      }
    }
  }

  private void watch() {
    monitor.poll(store.consensus().voters());
    changes.tidyRoster();
    // A drained node can still win an election, as it must if only it has the whole log.
    if (lifecycle.isDrained() && leads() && nextHandOver.hasPassed()) {
      nextHandOver = Deadline.after(HAND_OVER_TIMEOUT.multipliedBy(2));
      Futures.onEnd(handOver(), done -> {}, never -> {});
    }
  }

  private void onStoreFailure(Throwable cause) {
    if (!(cause instanceof GroupClosedException)) {
      failure.completeExceptionally(cause);
      return;
    }
    // Data is set aside only if a member confirms the removal, which the monitor is about to hear.
    NodeId closed = folder.id();
    CompletableFuture.delayedExecutor(
            REMOVAL_NEWS_WAIT.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
        .execute(
            () -> {
              if (folder.id().equals(closed)) {
                failure.completeExceptionally(cause);
              }
            });
  }

  /** Only a former voter acts on this, so it may also hold for a node that never was one. */
  private boolean isRemoved(NodeId node) {
    boolean current = store.isCurrent();
    Roster present = store.localView().get(roster);
    return present.removed().contains(node)
        || (current
            && !present.members().containsKey(node)
            && store.consensus().voters().stream().noneMatch(voter -> voter.id().equals(node)));
  }

  private void onRemoved() {
    if (!folder.identity().getWasVoter()) {
      return;
    }
    NodeId removed = folder.id();

    // On the stepper, so that a reset which caused this has finished.
    Futures.onEnd(
        Tasks.runBy(
            Deadline.after(OWN_TASK_TIMEOUT),
            stepper,
            "the reset",
            () -> {
              if (folder.id().equals(removed)) {
                lifecycle.renew(null, List.of());
                lifecycle.setDrained(false);
                LOG.warn(
                    "{}, and is blank now; run join_cluster to add it again",
                    RosterSection.removedMessage(removed.name()));
              }
            }),
        done -> {},
        failed -> {});
  }

  public String nodeName() {
    return folder.id().name();
  }

  /** Empty while the node is blank. */
  public String clusterId() {
    return folder.identity().getCharter().getClusterId();
  }

  public PeerMonitor peers() {
    return monitor;
  }

  /** Completes when the node is first fit to serve in its present cluster. */
  public CompletableFuture<Void> prepared() {
    return lifecycle.prepared();
  }

  /** Fails, with a message for the operator, if the node can never serve. Never succeeds. */
  public CompletableFuture<Void> failure() {
    return failure;
  }

  /** This node's own state, at once. */
  public MemberStatus self() {
    return describe(link.self(), lifecycle.report());
  }

  /** Asks every member, and waits about a second for those that are silent. Never fails. */
  public CompletableFuture<ClusterStatus> status() {
    Consensus consensus = store.consensus();
    List<CompletableFuture<MemberStatus>> members =
        consensus.voters().stream()
            .map(
                voter ->
                    voter.id().equals(link.self().id())
                        ? CompletableFuture.completedFuture(self())
                        : Reports.ask(link, voter.id(), Reports.TIMEOUT)
                            .thenApply(report -> describe(voter, report)))
            .toList();
    return CompletableFuture.allOf(members.toArray(CompletableFuture[]::new))
        .thenApply(
            all -> {
              NodeId leader = consensus.leader();
              return new ClusterStatus(
                  clusterId(),
                  leader == null ? "" : leader.name(),
                  consensus.term(),
                  store.localView().get(roster).machineVersion(),
                  self(),
                  members.stream().map(CompletableFuture::join).toList());
            });
  }

  private MemberStatus describe(Peer peer, NodeReport report) {
    Roster.Entry entry = store.localView().get(roster).members().get(peer.id());
    return new MemberStatus(
        peer.name(),
        entry == null ? peer.address() : entry.peer().address(),
        MemberStatus.Phase.of(report.getPhase()),
        report.getDetail(),
        report.getAppliedIndex(),
        entry == null ? "" : entry.capabilities().release());
  }

  /**
   * Removes a member that is stopped or drained. If it is running or returns, it sets its data
   * aside.
   *
   * @param acceptLoss see {@link Evacuation}
   */
  public CompletableFuture<Void> forget(String name, boolean acceptLoss, Duration timeout) {
    return changes.request(
        MemberChange.newBuilder()
            .setForget(MemberChange.Forget.newBuilder().setName(name).setAcceptLoss(acceptLoss)),
        Deadline.after(timeout));
  }

  /**
   * Has the named member lead the store; with an empty name, the serving follower that is furthest
   * on.
   */
  public CompletableFuture<Void> transferLeadership(String name, Duration timeout) {
    return changes.request(
        MemberChange.newBuilder().setTransferLeadershipTo(name), Deadline.after(timeout));
  }

  /**
   * Stops serving clients and hands leadership over, until {@link #revive} or a restart. It still
   * votes.
   */
  public CompletableFuture<Void> drain() {
    lifecycle.setDrained(true);
    LOG.info("Drained for maintenance");
    return leads() ? handOver() : CompletableFuture.completedFuture(null);
  }

  /** Call it before {@link #start}. */
  public void evacuateWith(Evacuation step) {
    changes.evacuateWith(step);
  }

  /** The action runs as the node leaves its cluster, and before it takes over any other log. */
  public void onMessagesGivenUp(Runnable action) {
    messages.onGivenUp(action);
  }

  /** The listener hears true of a drain and false of its end, perhaps more than once. */
  public void onDrain(Consumer<Boolean> listener) {
    lifecycle.onDrain(listener);
  }

  /** Ends a drain, and lets a node that was reset look for its seeds. */
  public CompletableFuture<Void> revive() {
    lifecycle.setDrained(false);
    LOG.info("Revived");
    return folder.identity().getHeld()
        ? Tasks.runBy(
            Deadline.after(OWN_TASK_TIMEOUT),
            stepper,
            "the revival",
            () -> folder.update(identity -> identity.setHeld(false)))
        : CompletableFuture.completedFuture(null);
  }

  /**
   * Leaves the cluster and becomes blank; the data is set aside. The node must be drained first.
   *
   * @param force do it even if the node is serving, or its cluster cannot be told
   */
  public CompletableFuture<Void> reset(boolean force, Duration timeout) {
    Deadline deadline = Deadline.after(timeout);
    return Tasks.runBy(deadline, stepper, "the reset", () -> moves.reset(force, deadline));
  }

  /**
   * Joins the cluster of the node at a cluster address, and completes once this node is fit to
   * serve. Yields false if it was in that cluster already.
   *
   * @param discardData go ahead, setting it aside, even if this node holds data of its own
   */
  public CompletableFuture<Boolean> join(HostPort seed, boolean discardData, Duration timeout) {
    Deadline deadline = Deadline.after(timeout);
    var moved = new AtomicBoolean();
    return Tasks.runBy(
            deadline, stepper, "the join", () -> moved.set(moves.join(seed, discardData, deadline)))
        .thenCompose(
            bound ->
                CompletableFuture.anyOf(prepared(), failure)
                    .orTimeout(deadline.remaining().toNanos(), TimeUnit.NANOSECONDS)
                    .handle(
                        (done, cause) -> {
                          if (cause == null) {
                            return moved.get();
                          }
                          throw Futures.cause(cause) instanceof WarrenException known
                              ? known
                              : new WarrenException(
                                  ErrorCode.OUTCOME_UNKNOWN,
                                  nodeName()
                                      + " has not joined yet and keeps trying: "
                                      + self().detail());
                        }));
  }

  private boolean leads() {
    return link.self().id().equals(store.consensus().leader())
        && store.consensus().voters().size() > 1;
  }

  private CompletableFuture<Void> handOver() {
    return transferLeadership("", HAND_OVER_TIMEOUT)
        .exceptionally(
            noSuccessor -> {
              LOG.debug("Cannot hand leadership over: {}", Futures.describe(noSuccessor));
              return null;
            });
  }

  /**
   * Steps back in good order, so that the others need no election time-out and wait for no lease.
   */
  public void prepareToStop() {
    lifecycle.setStopping();
    if (leads() && !failure.isDone()) {
      handOver().join();
    }
    store.releaseLease();
  }

  @Override
  public void close() {
    lifecycle.setStopping();
    Threads.stop(watcher);
    Threads.stop(stepper);
    changes.close();
    Threads.drain(votes);
  }
}
