package dev.warren.internal.membership;

import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.proto.membership.MembershipProtos.Ballot;
import dev.warren.internal.proto.membership.MembershipProtos.Charter;
import dev.warren.internal.proto.membership.MembershipProtos.Proposal;
import dev.warren.internal.proto.membership.MembershipProtos.Vote;
import dev.warren.model.WarrenException;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Single-decree Paxos among blank seeds, on a cluster's id and first voters. Any two majorities
 * share a node, whose vote is on disk, so however nodes start, crash or are cut off, they agree on
 * one.
 */
final class Founding {
  private static final Comparator<Ballot> ORDER =
      Comparator.comparingLong(Ballot::getRound).thenComparing(Ballot::getProposer);

  /** Sends a proposal to a seed, and gets its vote as it then stands. */
  interface Acceptor {
    Vote answer(Proposal proposal);
  }

  private long highestRound;

  /** An acceptor's vote after a proposal. It must be stored before it is sent. */
  static Vote vote(Vote before, Proposal proposal) {
    if (ORDER.compare(proposal.getBallot(), before.getPromised()) < 0) {
      return before;
    }
    Vote.Builder after = before.toBuilder().setPromised(proposal.getBallot());
    if (proposal.hasCharter()) {
      after.setAcceptedBallot(proposal.getBallot()).setAccepted(proposal.getCharter());
    }
    return after.build();
  }

  /**
   * Runs one ballot, and returns the charter if it was chosen.
   *
   * @param own this node's stored vote; its own acceptor must be first, so a restart never reuses a
   *     ballot
   */
  @Nullable Charter propose(NodeId self, Vote own, Map<Peer, Acceptor> seeds, int majority) {
    highestRound = Math.max(highestRound, own.getPromised().getRound()) + 1;
    Ballot ballot = Ballot.newBuilder().setRound(highestRound).setProposer(self.toString()).build();
    Map<Peer, Vote> promises = canvass(seeds, Proposal.newBuilder().setBallot(ballot).build());
    if (promises.size() < majority) {
      return null;
    }
    Charter charter =
        promises.values().stream()
            .filter(Vote::hasAccepted)
            .max(Comparator.comparing(Vote::getAcceptedBallot, ORDER))
            .map(Vote::getAccepted)
            .orElseGet(() -> charterOf(promises.keySet()));
    return canvass(seeds, Proposal.newBuilder().setBallot(ballot).setCharter(charter).build())
                .size()
            >= majority
        ? charter
        : null;
  }

  static Charter charterOf(Collection<Peer> founders) {
    return Charter.newBuilder()
        .setClusterId(UUID.randomUUID().toString())
        .addAllFounders(founders.stream().map(Peer::toRef).toList())
        .build();
  }

  private Map<Peer, Vote> canvass(Map<Peer, Acceptor> seeds, Proposal proposal) {
    Map<Peer, Vote> agreed = new LinkedHashMap<>();
    seeds.forEach(
        (seed, acceptor) -> {
          try {
            Vote vote = acceptor.answer(proposal);
            highestRound = Math.max(highestRound, vote.getPromised().getRound());
            if (vote.getPromised().equals(proposal.getBallot())) {
              agreed.put(seed, vote);
            }
          } catch (WarrenException silentOrNoLongerBlank) {
            agreed.remove(seed);
          }
        });
    return agreed;
  }
}
