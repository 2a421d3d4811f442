package dev.warren.internal.membership;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.Peer;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.membership.MembershipProtos.Charter;
import dev.warren.internal.proto.membership.MembershipProtos.MemberChange;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a running node out of its cluster or into another. Runs between the lifecycle's steps, and
 * blocks.
 */
final class Moves {
  private static final Logger LOG = LoggerFactory.getLogger(Moves.class);

  private final MembershipSettings settings;
  private final DataFolder folder;
  private final ClusterLink link;
  private final ReplicatedStore store;
  private final Lifecycle lifecycle;
  private final MemberChanges changes;
  private final StoredMessages messages;

  Moves(
      MembershipSettings settings,
      DataFolder folder,
      ClusterLink link,
      ReplicatedStore store,
      Lifecycle lifecycle,
      MemberChanges changes,
      StoredMessages messages) {
    this.settings = settings;
    this.folder = folder;
    this.link = link;
    this.store = store;
    this.lifecycle = lifecycle;
    this.changes = changes;
    this.messages = messages;
  }

  void reset(boolean force, Deadline deadline) {
    String name = folder.id().name();
    if (!force && !lifecycle.isDrained() && folder.identity().getWasVoter()) {
      throw refusal(
          "a reset sets all of " + name + "'s data aside, so run stop_app or drain on it first");
    }
    if (hasOtherMembers()) {
      leave(force, deadline);
    }
    lifecycle.renew(null, List.of());
    LOG.info("Reset: this node is blank");
  }

  private void leave(boolean force, Deadline deadline) {
    var forget =
        MemberChange.Forget.newBuilder()
            .setName(folder.id().name())
            .setForce(true)
            .setAcceptLoss(force);
    try {
      Duration patience = force ? deadline.remaining().dividedBy(4) : deadline.remaining();
      Futures.join(
          changes.request(MemberChange.newBuilder().setForget(forget), Deadline.after(patience)));
    } catch (WarrenException e) {
      if (!force && e.code() != ErrorCode.NOT_FOUND) {
        throw new WarrenException(
            e.code(),
            "cannot leave the cluster: "
                + e.getMessage()
                + ". force_reset goes ahead without telling it",
            e);
      }
      LOG.warn("The cluster may still count this node as a member: {}", e.getMessage());
    }
  }

  /**
   * Binds the node for the seed's cluster, once it is sure to be let in. False if it is there
   * already.
   */
  boolean join(HostPort seed, boolean discardData, Deadline deadline) {
    String name = folder.id().name();
    Reports.Survey survey = Reports.survey(link, List.of(seed));
    if (survey.heard().isEmpty()) {
      throw new WarrenException(
          ErrorCode.UNAVAILABLE,
          survey.silences().get(0)
              + "; nothing was changed (give the other node's cluster port, "
              + ClusterLink.DEFAULT_PORT
              + " by default)");
    }
    Reports.Heard member = survey.heard().get(0);
    if (member.peer().id().equals(folder.id())) {
      throw new WarrenException(ErrorCode.INVALID_ARGUMENT, name + " cannot join itself");
    }
    if (!member.report().hasCharter()) {
      throw refusal(member.peer().name() + " is in no cluster yet");
    }
    if (member.clusterId().equals(folder.identity().getCharter().getClusterId())) {
      lifecycle.setDrained(false);
      return false;
    }
    checkFreeToGo(member.clusterId(), discardData, deadline);
    MemberChange check =
        MemberChange.newBuilder()
            .setClusterId(member.clusterId())
            .setTimeoutMillis(deadline.remaining().toMillis())
            .setCheckJoin(settings.capabilities().describe(link.self()))
            .build();
    Futures.join(
        link.request(
            member.peer().id(), Service.MEMBER_CHANGE, check.toByteString(), deadline.remaining()));
    lifecycle.renew(
        Charter.newBuilder().setClusterId(member.clusterId()).build(), List.of(seed.toString()));
    lifecycle.setDrained(false);
    LOG.info("Joining the cluster {} of {}", member.clusterId(), member.peer().name());
    return true;
  }

  private void checkFreeToGo(String destination, boolean discardData, Deadline deadline) {
    String name = folder.id().name();
    if (hasOtherMembers()) {
      throw refusal(name + " is a member of another cluster; run stop_app and reset on it first");
    }
    if (!discardData
        && !folder.identity().getWasVoter()
        && messages.wouldBeDeletedBy(destination)) {
      throw refusal(
          "if %s joins that cluster it deletes %s; add --discard-data to go ahead"
              .formatted(name, messages.describe()));
    }
    if (!discardData && folder.identity().getWasVoter()) {
      List<String> data =
          settings.describeOwnData().apply(Futures.join(store.read(deadline.remaining())));
      if (!data.isEmpty()) {
        throw refusal(
            name
                + " holds data that the join would set aside ("
                + String.join(", ", data)
                + "); save it with export_definitions, then add --discard-data");
      }
    }
  }

  private boolean hasOtherMembers() {
    List<Peer> voters = store.consensus().voters();
    return voters.size() > 1 && voters.stream().anyMatch(voter -> voter.id().equals(folder.id()));
  }

  private static WarrenException refusal(String reason) {
    return new WarrenException(ErrorCode.PRECONDITION_FAILED, reason);
  }
}
