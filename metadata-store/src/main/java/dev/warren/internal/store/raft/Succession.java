package dev.warren.internal.store.raft;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Service;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.thirdparty.com.google.protobuf.InvalidProtocolBufferException;
import org.apache.ratis.util.ProtoUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Calls an election as soon as the leader is gone, where Ratis would wait out its time-out.
 *
 * <p>A follower whose connection to the leader has closed holds a pre-vote, which also redials the
 * leader. It stands if the leader does not object and a majority has lost the leader too, so one
 * broken connection deposes nobody. The election itself is Raft's own, and leases do not rest on
 * when it is held. Thread-safe.
 */
final class Succession {
  private static final Logger LOG = LoggerFactory.getLogger(Succession.class);

  /** The link does not redial sooner. */
  private static final Duration FIRST_TURN = Duration.ofMillis(110);

  private static final Duration BETWEEN_TURNS = Duration.ofMillis(120);
  private static final Duration ANSWER_TIMEOUT = Duration.ofMillis(300);

  /** The time that a candidate is left to win, before this node asks for itself. */
  private static final Duration HEAD_START = Duration.ofMillis(300);

  private record Loss(NodeId leader, long term, Deadline turn) {}

  private final ClusterLink link;
  private final RaftServer.Division group;
  private final Executor votes;
  private volatile @Nullable Loss loss;

  /** Takes the thread that answers requests for votes. */
  Succession(ClusterLink link, RaftServer.Division group, Executor votes) {
    this.link = link;
    this.group = group;
    this.votes = votes;
  }

  synchronized void onDisconnected(NodeId peer) {
    if (RatisTypes.peerId(peer).equals(group.getInfo().getLeaderId())) {
      loss = new Loss(peer, group.getInfo().getCurrentTerm(), turnAfter(FIRST_TURN, peer));
    }
  }

  synchronized void onHeardFromLeader() {
    loss = null;
  }

  /** Ratis refuses a pre-vote for as long as the leader's silence is short, even if it is dead. */
  synchronized RequestVoteReplyProto reconsider(
      RequestVoteRequestProto request, RequestVoteReplyProto reply) {
    Loss now = loss;
    if (now == null
        || !request.getPreVote()
        || reply.getShouldShutdown()
        || reply.getTerm() != now.term()
        || request.getCandidateTerm() != now.term()
        || !voters()
            .contains(NodeId.parse(request.getServerRequest().getRequestorId().toStringUtf8()))
        || !isAsLongAsOwnLog(request)) {
      return reply;
    }
    postpone(now, HEAD_START);
    return reply.toBuilder()
        .setServerReply(reply.getServerReply().toBuilder().setSuccess(true))
        .build();
  }

  private boolean isAsLongAsOwnLog(RequestVoteRequestProto request) {
    TermIndex own = group.getRaftLog().getLastEntryTermIndex();
    return own != null && TermIndex.valueOf(request.getCandidateLastEntry()).compareTo(own) >= 0;
  }

  /** Holds the pre-vote if it is this node's turn. Call it often. */
  void advance() {
    Loss now = loss;
    if (now == null || !now.turn().hasPassed()) {
      return;
    }
    TermIndex last = group.getRaftLog().getLastEntryTermIndex();
    Loss asking;
    synchronized (this) {
      if (!now.equals(loss)) {
        return;
      }
      if (last == null || !isFollowing(now) || !voters().contains(link.self().id())) {
        loss = null;
        return;
      }
      asking = postpone(now, ANSWER_TIMEOUT);
    }
    canvass(asking, last);
  }

  private void canvass(Loss asking, TermIndex last) {
    Map<NodeId, CompletableFuture<Answer>> answers = new HashMap<>();
    for (NodeId voter : voters()) {
      answers.put(
          voter,
          voter.equals(link.self().id())
              ? CompletableFuture.completedFuture(Answer.YES)
              : ask(voter, asking.term(), last));
    }
    Futures.onEnd(
        CompletableFuture.allOf(answers.values().toArray(CompletableFuture[]::new))
            .thenRunAsync(
                () -> {
                  long ayes = answers.values().stream().filter(a -> a.join() == Answer.YES).count();
                  var ofLeader = answers.get(asking.leader());
                  if (ayes > answers.size() / 2
                      && (ofLeader == null || ofLeader.join() != Answer.NO)) {
                    stand(asking, last);
                  }
                },
                votes),
        done -> {},
        failure -> LOG.debug("Left the election to its time-out", failure));
  }

  private enum Answer {
    YES,
    NO,
    NONE
  }

  private CompletableFuture<Answer> ask(NodeId voter, long term, TermIndex last) {
    var request =
        RequestVoteRequestProto.newBuilder()
            .setServerRequest(header(group.getId(), RatisTypes.peerId(voter)))
            .setPreVote(true)
            .setCandidateTerm(term)
            .setCandidateLastEntry(last.toProto())
            .build();
    return link.request(
            voter, Service.RAFT_VOTE, RatisTypes.unshade(request.toByteString()), ANSWER_TIMEOUT)
        .thenApply(
            bytes -> {
              try {
                var reply = RequestVoteReplyProto.parseFrom(bytes.toByteArray());
                return reply.getServerReply().getSuccess() && reply.getTerm() <= term
                    ? Answer.YES
                    : Answer.NO;
              } catch (InvalidProtocolBufferException e) {
                return Answer.NO;
              }
            })
        .exceptionally(unreachable -> Answer.NONE);
  }

  /** Goes as a hand-over from the lost leader, which Ratis ignores once the term has moved on. */
  private void stand(Loss asking, TermIndex last) {
    // It differs if the leader was heard, or if this node has backed another meanwhile.
    if (!asking.equals(loss)) {
      return;
    }
    LOG.info("Standing for election, since a majority has lost {}", asking.leader().name());
    try {
      group
          .getRaftServer()
          .startLeaderElection(
              StartLeaderElectionRequestProto.newBuilder()
                  .setServerRequest(header(RatisTypes.peerId(asking.leader()), group.getId()))
                  .setLeaderLastEntry(last.toProto())
                  .build());
    } catch (IOException e) {
      LOG.debug("Cannot stand for election", e);
    }
  }

  private boolean isFollowing(Loss lost) {
    return group.getInfo().getCurrentTerm() == lost.term()
        && RatisTypes.peerId(lost.leader()).equals(group.getInfo().getLeaderId());
  }

  private Loss postpone(Loss lost, Duration delay) {
    Loss later = new Loss(lost.leader(), lost.term(), turnAfter(delay, lost.leader()));
    loss = later;
    return later;
  }

  /** Followers take turns in the order of their names, so that they do not split the vote. */
  private Deadline turnAfter(Duration delay, NodeId leader) {
    long ahead =
        voters().stream()
            .filter(voter -> !voter.equals(leader) && voter.compareTo(link.self().id()) < 0)
            .count();
    return Deadline.after(delay.plus(BETWEEN_TURNS.multipliedBy(ahead)));
  }

  private List<NodeId> voters() {
    return group.getRaftConf().getCurrentPeers().stream()
        .map(peer -> RatisTypes.nodeId(peer.getId()))
        .toList();
  }

  private RaftRpcRequestProto.Builder header(RaftPeerId from, RaftPeerId to) {
    return RaftRpcRequestProto.newBuilder()
        .setRaftGroupId(ProtoUtils.toRaftGroupIdProtoBuilder(group.getMemberId().getGroupId()))
        .setRequestorId(from.toByteString())
        .setReplyId(to.toByteString());
  }
}
