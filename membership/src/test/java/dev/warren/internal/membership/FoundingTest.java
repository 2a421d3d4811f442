package dev.warren.internal.membership;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.proto.membership.MembershipProtos.Charter;
import dev.warren.internal.proto.membership.MembershipProtos.Proposal;
import dev.warren.internal.proto.membership.MembershipProtos.Vote;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FoundingTest {
  /**
   * Seeds whose requests and answers get lost, and whose ballots interrupt each other at any
   * message.
   */
  private static final class Contest {
    final Random random;
    final List<Peer> seeds;
    final Map<Peer, Vote> votes = new HashMap<>();
    final Set<Peer> proposing = new HashSet<>();
    final Set<Charter> chosen = new HashSet<>();

    Contest(long seed) {
      random = new Random(seed);
      seeds =
          IntStream.range(0, 3 + random.nextInt(3))
              .mapToObj(i -> new Peer(new NodeId("n" + i, "0"), new HostPort("127.0.0.1", i)))
              .toList();
      seeds.forEach(peer -> votes.put(peer, Vote.getDefaultInstance()));
    }

    void proposeSomewhere() {
      Peer proposer = seeds.get(random.nextInt(seeds.size()));
      if (!proposing.add(proposer)) {
        return;
      }
      Map<Peer, Founding.Acceptor> acceptors = new LinkedHashMap<>();
      acceptors.put(proposer, proposal -> record(proposer, proposal));
      seeds.forEach(seed -> acceptors.putIfAbsent(seed, proposal -> deliver(seed, proposal)));
      // A new object each time, as after a restart.
      Charter charter =
          new Founding()
              .propose(proposer.id(), votes.get(proposer), acceptors, seeds.size() / 2 + 1);
      if (charter != null) {
        chosen.add(charter);
      }
      proposing.remove(proposer);
    }

    Vote deliver(Peer seed, Proposal proposal) {
      if (random.nextInt(6) == 0) {
        proposeSomewhere();
      }
      mayLose();
      Vote vote = record(seed, proposal);
      mayLose();
      return vote;
    }

    Vote record(Peer seed, Proposal proposal) {
      return votes.compute(seed, (unused, before) -> Founding.vote(before, proposal));
    }

    void mayLose() {
      if (random.nextInt(5) == 0) {
        throw new WarrenException(ErrorCode.OUTCOME_UNKNOWN, "lost");
      }
    }
  }

  @Test
  void rivalProposersOnALossyNetworkChooseOneCharter() {
    for (long seed = 0; seed < 1000; seed++) {
      Contest contest = new Contest(seed);
      for (int i = 0; i < 10 || contest.chosen.isEmpty(); i++) {
        contest.proposeSomewhere();
      }
      assertThat(contest.chosen).as("seed %d", seed).hasSize(1);
    }
  }
}
