package dev.warren.internal.store.raft;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.Threads;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.store.PeerProtos.AppendAnswer;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotReplyProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionReplyProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.rpc.RpcType;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerRpc;
import org.apache.ratis.server.ServerFactory;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppender;
import org.apache.ratis.server.protocol.RaftServerAsynchronousProtocol;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.thirdparty.com.google.protobuf.MessageLite;
import org.apache.ratis.util.LifeCycle;
import org.apache.ratis.util.ProtoUtils;
import org.jspecify.annotations.Nullable;

/**
 * Carries Raft's four server-to-server calls over the cluster link. Ratis therefore opens no port,
 * offers no client or admin calls to the network, and never reaches its own {@code System.exit}.
 */
final class RaftTransport implements ServerFactory, RaftServerRpc {
  /** Longer than the worst sync. A dead peer is noticed sooner, by the link. */
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(30);

  private static final int CALLS_WAITING_MAX = 64;

  private interface Call {
    CompletableFuture<ByteString> answer(byte[] request) throws IOException;
  }

  private final ClusterLink link;
  private final Snapshots snapshots;
  private final RatisNotes notes;
  private final TermWatch terms;
  private final ApplyProgress progress;
  private final CompletableFuture<Void> failure;
  // One at a time, so that no append is acknowledged while an earlier copy of it is still unsynced.
  private final ExecutorService appends;
  private final ExecutorService votes;
  private final Map<NodeId, Replicator> replicators = new ConcurrentHashMap<>();
  // Owned by the thread of the appends.
  private CompletableFuture<?> lastAppend = completedFuture(null);
  private @Nullable RaftServer server;
  private volatile @Nullable Succession succession;

  RaftTransport(
      ClusterLink link,
      Snapshots snapshots,
      RatisNotes notes,
      ApplyProgress progress,
      CompletableFuture<Void> failure) {
    this.progress = progress;
    this.link = link;
    this.snapshots = snapshots;
    this.notes = notes;
    terms = new TermWatch(notes, failure);
    this.failure = failure;
    appends = Threads.pool(link.self().name() + "-raft-append", 1, CALLS_WAITING_MAX);
    votes = Threads.pool(link.self().name() + "-raft-vote", 1, CALLS_WAITING_MAX);
  }

  @Override
  public RaftServerRpc newRaftServerRpc(RaftServer raftServer) {
    server = raftServer;
    return this;
  }

  @Override
  public LogAppender newLogAppender(
      RaftServer.Division division, LeaderState leader, FollowerInfo follower) {
    Replicator replicator = new Replicator(division, leader, follower, this);
    replicators.put(RatisTypes.nodeId(follower.getId()), replicator);
    return replicator;
  }

  /** Has this node watch over the leader of its group, which has started. */
  Succession watchLeader(RaftServer.Division group) {
    Succession watching = new Succession(link, group, votes);
    succession = watching;
    return watching;
  }

  /**
   * How many nanoseconds ago the requests were sent by which a majority of the voters last accepted
   * this leader in the term, or {@link Long#MAX_VALUE} if no majority has.
   */
  long majorityAge(List<NodeId> voters, long term, long nowNanos) {
    long[] ages = new long[voters.size()];
    Arrays.setAll(ages, i -> contactAge(voters.get(i), term, nowNanos));
    Arrays.sort(ages);
    return ages.length == 0 ? 0 : ages[ages.length / 2];
  }

  private long contactAge(NodeId voter, long term, long nowNanos) {
    if (voter.equals(link.self().id())) {
      return 0;
    }
    Replicator replicator = replicators.get(voter);
    Replicator.Contact contact = replicator == null ? null : replicator.contact();
    return contact == null || contact.term() != term
        ? Long.MAX_VALUE
        : Math.max(0, nowNanos - contact.sentNanos());
  }

  TermWatch terms() {
    return terms;
  }

  /** Has the followers told at once how far the log is committed. */
  void announceCommit() {
    replicators.values().forEach(Replicator::notifyLogAppender);
  }

  @Override
  public void notifyNotLeader(RaftGroupId groupId) {
    replicators.clear();
  }

  @Override
  public void start() {
    RaftServer local = requireNonNull(server);
    serve(
        Service.RAFT_VOTE,
        votes,
        bytes -> encoded(vote(local, RequestVoteRequestProto.parseFrom(bytes))));
    serve(
        Service.RAFT_START_ELECTION,
        votes,
        bytes ->
            encoded(local.startLeaderElection(StartLeaderElectionRequestProto.parseFrom(bytes))));
    serve(
        Service.RAFT_APPEND,
        appends,
        bytes -> append(local, AppendEntriesRequestProto.parseFrom(bytes)));
    serve(
        Service.RAFT_SNAPSHOT,
        appends,
        bytes -> encoded(install(local, InstallSnapshotRequestProto.parseFrom(bytes))));
  }

  /**
   * A newcomer that restarts halfway through its admission refuses to vote until it hears a leader,
   * and the others may need its vote to have one. An empty append in its own term wakes it.
   */
  private RequestVoteReplyProto vote(RaftServer local, RequestVoteRequestProto request)
      throws IOException {
    RaftServer.Division group = groupOf(local, request.getServerRequest());
    boolean isVoter =
        group.getRaftConf().getCurrentPeers().stream()
            .anyMatch(peer -> peer.getId().equals(local.getId()));
    if (isVoter && group.getInfo().getLifeCycleState() == LifeCycle.State.STARTING) {
      local.appendEntries(
          AppendEntriesRequestProto.newBuilder()
              .setServerRequest(request.getServerRequest())
              .setLeaderTerm(group.getInfo().getCurrentTerm())
              .setLeaderCommit(RaftLog.INVALID_LOG_INDEX)
              .build());
    }
    RequestVoteReplyProto reply = local.requestVote(request);
    terms.require(group);
    Succession watching = succession;
    return watching == null ? reply : watching.reconsider(request, reply);
  }

  /** Goes to the group itself, and is answered by whichever thread ends it, to spare hand-offs. */
  private CompletableFuture<ByteString> append(RaftServer local, AppendEntriesRequestProto request)
      throws IOException {
    awaitLastAppend();
    // First, since the leader may die while its last entry is being written.
    Succession watching = succession;
    if (watching != null) {
      watching.onHeardFromLeader();
    }
    RaftServer.Division group = groupOf(local, request.getServerRequest());
    var reply = ((RaftServerAsynchronousProtocol) group).appendEntriesAsync(request);
    lastAppend = reply;
    terms.require(group);
    return reply.thenCompose(done -> progress.answer(request, done));
  }

  private static CompletableFuture<ByteString> encoded(MessageLite reply) {
    return completedFuture(RatisTypes.unshade(reply.toByteString()));
  }

  private void awaitLastAppend() throws IOException {
    try {
      lastAppend.handle((reply, refusal) -> true).get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while the log was being written");
    } catch (ExecutionException e) {
      throw new IOException(e);
    }
    requireSound();
  }

  /**
   * Ratis keeps an entry that it failed to write in memory, and would acknowledge it if it came
   * again.
   */
  private void requireSound() throws IOException {
    if (failure.isDone()) {
      throw new IOException(link.self().name() + " has failed and is stopping");
    }
  }

  private static RaftServer.Division groupOf(RaftServer local, RaftRpcRequestProto header)
      throws IOException {
    RaftServer.Division group =
        local.getDivision(ProtoUtils.toRaftGroupId(header.getRaftGroupId()));
    // Ratis would refuse the call too, but log an error about an orderly stop.
    if (group.getInfo().getLifeCycleState().isClosingOrClosed()) {
      throw new IOException("the metadata store is stopping");
    }
    return group;
  }

  private InstallSnapshotReplyProto install(RaftServer local, InstallSnapshotRequestProto chunk)
      throws IOException {
    awaitLastAppend();
    // Ratis would forget a second snapshot that arrives while it loads the first.
    if (snapshots.isInstalling()) {
      throw new IOException("still loading the previous snapshot");
    }
    if (chunk.getSnapshotChunk().getRequestIndex() == 0) {
      snapshots.discardIncoming();
    }
    if (chunk.hasLastRaftConfigurationLogEntryProto()) {
      LogEntryProto members = chunk.getLastRaftConfigurationLogEntryProto();
      notes.onMembers(members.getIndex(), members.getConfigurationEntry());
      notes.save();
    }
    try {
      InstallSnapshotReplyProto reply = local.installSnapshot(chunk);
      terms.require(groupOf(local, chunk.getServerRequest()));
      return reply;
    } catch (IOException | RuntimeException e) {
      if (snapshots.isInstalling()) {
        failure.completeExceptionally(
            new WarrenException(
                ErrorCode.INTERNAL, "cannot install the leader's snapshot: " + e, e));
      }
      throw e;
    }
  }

  private void serve(Service service, Executor executor, Call call) {
    link.serve(
        service,
        (sender, request) ->
            completedFuture(request)
                .thenComposeAsync(
                    bytes -> {
                      try {
                        requireSound();
                        CompletableFuture<ByteString> answer = call.answer(bytes.toByteArray());
                        notes.save();
                        return answer;
                      } catch (IOException e) {
                        throw new CompletionException(e);
                      }
                    },
                    executor));
  }

  @Override
  public RequestVoteReplyProto requestVote(RequestVoteRequestProto request) throws IOException {
    return RequestVoteReplyProto.parseFrom(
        call(Service.RAFT_VOTE, request.getServerRequest(), request));
  }

  @Override
  public AppendEntriesReplyProto appendEntries(AppendEntriesRequestProto request)
      throws IOException {
    return AppendEntriesReplyProto.parseFrom(send(request).getReply().toByteArray());
  }

  /**
   * The link's thread reads the answer, so that waiting writes need not wait for this one to wake.
   */
  AppendAnswer send(AppendEntriesRequestProto request) throws IOException {
    NodeId target = targetOf(request.getServerRequest());
    return await(
        target,
        ask(target, Service.RAFT_APPEND, request)
            .thenApply(answer -> progress.read(target, answer)));
  }

  @Override
  public InstallSnapshotReplyProto installSnapshot(InstallSnapshotRequestProto request)
      throws IOException {
    if (request.getSnapshotChunk().getRequestIndex() == 0) {
      snapshots.checkBeforeSending();
    }
    return InstallSnapshotReplyProto.parseFrom(
        call(Service.RAFT_SNAPSHOT, request.getServerRequest(), request));
  }

  @Override
  public StartLeaderElectionReplyProto startLeaderElection(StartLeaderElectionRequestProto request)
      throws IOException {
    return StartLeaderElectionReplyProto.parseFrom(
        call(Service.RAFT_START_ELECTION, request.getServerRequest(), request));
  }

  private byte[] call(Service service, RaftRpcRequestProto header, MessageLite request)
      throws IOException {
    NodeId target = targetOf(header);
    return await(target, ask(target, service, request)).toByteArray();
  }

  private static NodeId targetOf(RaftRpcRequestProto header) {
    return NodeId.parse(header.getReplyId().toStringUtf8());
  }

  private CompletableFuture<ByteString> ask(NodeId target, Service service, MessageLite request)
      throws IOException {
    notes.save();
    return link.request(target, service, RatisTypes.unshade(request.toByteString()), CALL_TIMEOUT);
  }

  private static <T> T await(NodeId target, CompletableFuture<T> answer) throws IOException {
    try {
      return answer.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while calling " + target.name());
    } catch (ExecutionException e) {
      throw new IOException(Futures.describe(e), e);
    }
  }

  @Override
  public void addRaftPeers(Collection<RaftPeer> peers) {
    peers.forEach(peer -> link.remember(RatisTypes.peer(peer)));
  }

  @Override
  public void handleException(RaftPeerId peer, Exception cause, boolean reconnect) {
    // The link redials by itself.
  }

  @Override
  public InetSocketAddress getInetSocketAddress() {
    return InetSocketAddress.createUnresolved(
        link.self().address().host(), link.self().address().port());
  }

  @Override
  public RpcType getRpcType() {
    return new LinkRpcType();
  }

  @Override
  public void close() {
    Threads.stop(appends);
    Threads.stop(votes);
  }
}
