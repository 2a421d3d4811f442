package dev.warren.internal.membership;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.membership.MembershipProtos.Charter;
import dev.warren.internal.proto.membership.MembershipProtos.Identity;
import dev.warren.internal.proto.membership.MembershipProtos.MemberChange;
import dev.warren.internal.proto.membership.MembershipProtos.NodeReport;
import dev.warren.internal.store.Consensus;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a node from whatever its folder holds to serving: find a cluster, open the store, become a
 * voter, say what this release supports, prepare. One thread calls {@link #step} again and again.
 */
final class Lifecycle {
  private static final Logger LOG = LoggerFactory.getLogger(Lifecycle.class);
  private static final Duration JOIN_TIMEOUT = Duration.ofSeconds(60);
  private static final Duration WRITE_TIMEOUT = Duration.ofSeconds(5);
  private static final Duration SEED_CHECK_INTERVAL = Duration.ofSeconds(2);
  private static final Duration BACK_OFF_MAX = Duration.ofSeconds(2);
  private static final Duration QUIET_WAIT = Duration.ofSeconds(10);
  private static final Duration WAIT_LOG_INTERVAL = Duration.ofSeconds(30);

  private final MembershipSettings settings;
  private final DataFolder folder;
  private final ClusterLink link;
  private final ReplicatedStore store;
  private final RosterSection roster;
  private final Formation formation;
  private final StoredMessages messages;
  private final Consumer<Throwable> onStoreFailure;
  private Deadline nextSeedCheck = Deadline.after(SEED_CHECK_INTERVAL);
  private Deadline nextAttempt = Deadline.after(Duration.ZERO);
  private long progressNanos = System.nanoTime();
  private Deadline nextWaitLog = Deadline.after(QUIET_WAIT);
  private volatile CompletableFuture<Void> prepared = new CompletableFuture<>();
  private volatile String waitingFor = "";
  private final List<Consumer<Boolean>> drainListeners = new CopyOnWriteArrayList<>();
  private volatile boolean drained;
  private volatile boolean stopping;

  Lifecycle(
      MembershipSettings settings,
      DataFolder folder,
      ClusterLink link,
      ReplicatedStore store,
      RosterSection roster,
      Formation formation,
      StoredMessages messages,
      Consumer<Throwable> onStoreFailure) {
    this.settings = settings;
    this.folder = folder;
    this.link = link;
    this.store = store;
    this.roster = roster;
    this.formation = formation;
    this.messages = messages;
    this.onStoreFailure = onStoreFailure;
    updateServing();
  }

  /** Completes when the present incarnation is first fit to serve. */
  CompletableFuture<Void> prepared() {
    return prepared;
  }

  boolean isDrained() {
    return drained;
  }

  void setDrained(boolean now) {
    drained = now;
    drainListeners.forEach(listener -> listener.accept(now));
    updateServing();
  }

  void onDrain(Consumer<Boolean> listener) {
    drainListeners.add(listener);
  }

  void setStopping() {
    stopping = true;
    updateServing();
  }

  private synchronized void updateServing() {
    updateServing(prepared.isDone());
  }

  private synchronized void updateServing(boolean isPrepared) {
    String name = folder.id().name();
    store.withhold(
        stopping
            ? name + " is stopping"
            : drained
                ? name + " is drained for maintenance"
                : isPrepared
                    ? null
                    : name
                        + " is not serving yet"
                        + (waitingFor.isEmpty() ? "" : ": " + waitingFor));
  }

  NodeReport report() {
    NodeReport.Phase phase = phase();
    NodeReport.Builder report =
        NodeReport.newBuilder()
            .setPhase(phase)
            .setCouldFound(formation.couldFound())
            .setAppliedIndex(store.localView().index());
    Identity identity = folder.identity();
    if (identity.hasCharter()) {
      report.setCharter(identity.getCharter());
    }
    return report
        .setDetail(
            phase == NodeReport.Phase.WAITING_FOR_MAJORITY
                ? "alive, waiting for a majority"
                : waitingFor)
        .build();
  }

  private NodeReport.Phase phase() {
    if (stopping) {
      return NodeReport.Phase.STOPPING;
    }
    if (!folder.identity().hasCharter()) {
      return NodeReport.Phase.BLANK;
    }
    if (!isVoter()) {
      return NodeReport.Phase.JOINING;
    }
    if (!store.isCurrent() && store.consensus().leader() == null) {
      return NodeReport.Phase.WAITING_FOR_MAJORITY;
    }
    if (drained) {
      return NodeReport.Phase.DRAINED;
    }
    return store.isServing() ? NodeReport.Phase.SERVING : NodeReport.Phase.CATCHING_UP;
  }

  private boolean isVoter() {
    return store.consensus().voters().stream()
        .anyMatch(voter -> voter.id().equals(link.self().id()));
  }

  /** Does the next thing that is due. Throws if the node can never serve. */
  void step(boolean allPeersReachable) {
    if (!nextAttempt.hasPassed()) {
      return;
    }
    String waiting;
    boolean failed = false;
    try {
      waiting = advance(allPeersReachable);
    } catch (WarrenException e) {
      if (e.code() != ErrorCode.UNAVAILABLE && e.code() != ErrorCode.OUTCOME_UNKNOWN) {
        throw e;
      }
      waiting = e.getMessage();
      failed = true;
    }
    backOff(
        failed
            || (waiting != null
                && !folder.identity().getWasVoter()
                && !folder.identity().getHeld()));
    waitingFor = waiting == null ? "" : waiting;
    updateServing();
    if (waiting == null) {
      nextWaitLog = Deadline.after(QUIET_WAIT);
    } else if (nextWaitLog.hasPassed() && !stopping) {
      nextWaitLog = Deadline.after(WAIT_LOG_INTERVAL);
      LOG.warn("Not serving: {}", waiting);
    }
  }

  /** Attempts that trouble others grow rarer the longer they have been in vain. */
  private void backOff(boolean inVain) {
    if (!inVain) {
      progressNanos = System.nanoTime();
    }
    nextAttempt =
        Deadline.after(
            Duration.ofNanos(
                Math.min(BACK_OFF_MAX.toNanos(), (System.nanoTime() - progressNanos) / 10)));
  }

  /** Returns what the node is waiting for, if anything. */
  private @Nullable String advance(boolean allPeersReachable) {
    if (!folder.identity().hasCharter()) {
      String waiting =
          folder.identity().getHeld()
              ? "this node has been reset or removed; run join_cluster, or start_app to use its seeds (with none, it forms a new cluster)"
              : formation.attempt();
      if (waiting != null) {
        return waiting;
      }
    }
    if (!store.consensus().isStarted()) {
      openStore();
    }
    if (!folder.identity().getWasVoter()) {
      // Only a commit makes the change of members final, and a new leader may never have heard of
      // it.
      if (!isVoter() || !store.isCurrent()) {
        return folder.isFounder() ? "waiting for the other founders" : askToJoin();
      }
      folder.update(identity -> identity.setWasVoter(true));
    }
    if (nextSeedCheck.hasPassed()
        && (!allPeersReachable || store.consensus().voters().size() == 1)) {
      formation.checkNotForeign(!store.isCurrent());
      nextSeedCheck = Deadline.after(SEED_CHECK_INTERVAL);
    }
    if (!store.isCurrent()) {
      return store.consensus().leader() == null
          ? "alive, waiting for a majority"
          : "catching up with the leader";
    }
    enrol();
    if (!prepared.isDone()) {
      messages.assignTo(folder.identity().getCharter().getClusterId());
      settings.prepare().run();
      // First, so that whoever hears of it finds the node serving.
      updateServing(true);
      prepared.complete(null);
    }
    return null;
  }

  void openStore() {
    Identity identity = folder.identity();
    Consensus consensus = store.consensus();
    consensus.start(
        requireNonNull(folder.clusterId()),
        folder.isFounder()
            ? identity.getCharter().getFoundersList().stream().map(Peer::of).toList()
            : List.of());
    folder.update(next -> next.setHasLog(true));
    Futures.onEnd(consensus.failure(), never -> {}, onStoreFailure);
  }

  private String askToJoin() {
    String clusterId = folder.identity().getCharter().getClusterId();
    Reports.Survey survey = Reports.survey(link, formation.contacts());
    MemberChange join =
        MemberChange.newBuilder()
            .setClusterId(clusterId)
            .setTimeoutMillis(JOIN_TIMEOUT.toMillis())
            .setJoin(settings.capabilities().describe(link.self()))
            .build();
    Optional<Reports.Heard> member =
        survey.heard().stream()
            .filter(
                heard ->
                    heard.clusterId().equals(clusterId) && MemberStatus.isRunning(heard.report()))
            .min(
                Comparator.comparing(
                    heard -> heard.report().getPhase() == NodeReport.Phase.WAITING_FOR_MAJORITY));
    if (member.isEmpty()) {
      formation.checkNotForeign(!store.isCurrent());
      return "no running member of cluster "
          + clusterId
          + " answers"
          + survey.silences().stream().map(silence -> "; " + silence).collect(Collectors.joining());
    }
    Futures.join(
        link.request(
            member.get().peer().id(), Service.MEMBER_CHANGE, join.toByteString(), JOIN_TIMEOUT));
    return "catching up with the leader";
  }

  private void enrol() {
    Roster.Entry entry = new Roster.Entry(link.self(), settings.capabilities());
    if (!entry.equals(store.localView().get(roster).members().get(link.self().id()))) {
      roster.enrol(
          store,
          settings.capabilities().describe(link.self()),
          store.consensus().voters(),
          WRITE_TIMEOUT);
    }
    // For the next boot, which needs them before it opens the store, or if the store is lost.
    List<Peer> others =
        store.consensus().voters().stream()
            .filter(voter -> !voter.id().equals(link.self().id()))
            .toList();
    List<String> addresses = others.stream().map(voter -> voter.address().toString()).toList();
    List<String> names = others.stream().map(Peer::name).toList();
    if (!addresses.equals(folder.identity().getContactsList())
        || !names.equals(folder.identity().getFellowsList())) {
      folder.update(
          identity ->
              identity
                  .clearContacts()
                  .addAllContacts(addresses)
                  .clearFellows()
                  .addAllFellows(names));
    }
  }

  /**
   * Starts again as a new incarnation with an empty store: blank and held, or bound for a cluster.
   */
  void renew(@Nullable Charter charter, List<String> contacts) {
    if (prepared.isDone()) {
      prepared = new CompletableFuture<>();
    }
    backOff(false);
    updateServing();
    try {
      store.reset(
          () -> {
            if (charter == null) {
              messages.giveUp();
            }
            folder.renew(NodeId.fresh(folder.id().name()), charter, contacts);
            link.become(folder.id());
          });
    } catch (RuntimeException e) {
      // The store is closed by now, and only a restart opens it again.
      onStoreFailure.accept(e);
      throw e;
    }
  }
}
