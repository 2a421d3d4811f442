package dev.warren.internal.store.raft;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.proto.store.PeerProtos.AppendAnswer;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotReplyProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.rpc.CallId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppenderBase;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.RaftLogIOException;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds one follower for one term, on a thread that Ratis gives it. Unlike Ratis's own appender it
 * announces each commit at once and until the follower has applied it, cannot miss a wake-up, and
 * records when the follower last accepted this leader, on which leases rest.
 */
final class Replicator extends LogAppenderBase {
  private static final Logger LOGGER = LoggerFactory.getLogger(Replicator.class);
  private static final long RETRY_MILLIS = 50;
  private static final int HEARTBEATS_PER_ELECTION_TIMEOUT = 4;

  /** Leases run from the last heartbeat, so several must fit in one. */
  private static final int HEARTBEAT_MILLIS_MAX = 500;

  /** The follower had voted in no later term at some moment after {@code sentNanos}. */
  record Contact(long term, long sentNanos) {}

  private final Semaphore wakeUps = new Semaphore(0);
  private final Duration heartbeatInterval;
  private final RaftTransport transport;
  private volatile @Nullable Contact contact;
  private volatile boolean heartbeatAsked;
  private Deadline nextHeartbeat = Deadline.after(Duration.ZERO);
  private long followerApplied = RaftLog.INVALID_LOG_INDEX;

  Replicator(
      RaftServer.Division division,
      LeaderState leader,
      FollowerInfo follower,
      RaftTransport transport) {
    super(division, leader, follower);
    this.transport = transport;
    heartbeatInterval =
        Duration.ofMillis(
            Math.min(
                HEARTBEAT_MILLIS_MAX,
                division.properties().minRpcTimeoutMs() / HEARTBEATS_PER_ELECTION_TIMEOUT));
  }

  @Nullable Contact contact() {
    return contact;
  }

  @Override
  public void run() throws InterruptedException, IOException {
    while (isRunning()) {
      wakeUps.drainPermits();
      if (!hasNews()) {
        var unused = wakeUps.tryAcquire(nextHeartbeat.remaining().toNanos(), TimeUnit.NANOSECONDS);
      } else if (!trySend()) {
        Thread.sleep(RETRY_MILLIS);
      }
    }
  }

  private boolean hasNews() {
    return heartbeatAsked
        || hasAppendEntries()
        || followerApplied < getRaftLog().getLastCommittedIndex()
        || nextHeartbeat.hasPassed();
  }

  private boolean trySend() throws InterruptedIOException, RaftLogIOException {
    try {
      // An empty append costs little, so it finds out first whether a follower is there at all.
      if (contact == null) {
        return append(true);
      }
      SnapshotInfo snapshot = shouldInstallSnapshot();
      return snapshot != null ? install(snapshot) : append(!hasAppendEntries());
    } catch (InterruptedIOException | RaftLogIOException e) {
      throw e;
    } catch (IOException e) {
      LOGGER.debug("{}: {}", this, e.getMessage());
      contact = null;
      return false;
    }
  }

  private boolean append(boolean empty) throws IOException {
    heartbeatAsked = false;
    AppendEntriesRequestProto request = newAppendEntriesRequest(CallId.getAndIncrement(), empty);
    // Both are read without a lock, so the request may carry the term of a successor.
    if (request == null || !isRunning()) {
      return false;
    }
    long sentNanos = System.nanoTime();
    nextHeartbeat = Deadline.after(heartbeatInterval);
    getFollower().updateLastRpcSendTime(empty);
    AppendAnswer answer = transport.send(request);
    var reply = AppendEntriesReplyProto.parseFrom(answer.getReply().toByteArray());
    followerApplied = answer.getAppliedIndex();
    getFollower().updateLastRpcResponseTime();
    switch (reply.getResult()) {
      case SUCCESS -> onAccepted(request, reply);
      case INCONSISTENCY ->
          getFollower()
              .setNextIndex(
                  getNextIndexForInconsistency(
                      empty ? RaftLog.INVALID_LOG_INDEX : request.getEntries(0).getIndex(),
                      reply.getNextIndex()));
      case NOT_LEADER, UNRECOGNIZED -> {
        onFollowerTerm(reply.getTerm());
        return false;
      }
    }
    contact = new Contact(request.getLeaderTerm(), sentNanos);
    getLeaderState().onAppendEntriesReply(this, reply);
    return true;
  }

  private void onAccepted(AppendEntriesRequestProto request, AppendEntriesReplyProto reply) {

    getLeaderState().onFollowerCommitIndex(getFollower(), reply.getFollowerCommit());
    int count = request.getEntriesCount();
    long matched =
        count > 0
            ? request.getEntries(count - 1).getIndex()
            : request.hasPreviousLog()
                ? request.getPreviousLog().getIndex()
                : RaftLog.INVALID_LOG_INDEX;
    if (matched >= getFollower().getNextIndex()) {
      getFollower().increaseNextIndex(matched + 1);
    }
    if (getFollower().updateMatchIndex(matched)
        || getLeaderState().isFollowerBootstrapping(getFollower())) {
      getLeaderState().onFollowerSuccessAppendEntries(getFollower());
    }
  }

  private boolean install(SnapshotInfo snapshot) throws IOException {
    for (InstallSnapshotRequestProto chunk :
        newInstallSnapshotRequests(UUID.randomUUID().toString(), snapshot)) {
      if (!isRunning()) {
        return false;
      }
      getFollower().updateLastRpcSendTime(false);
      InstallSnapshotReplyProto reply = getServerRpc().installSnapshot(chunk);
      getFollower().updateLastRpcResponseTime();
      switch (reply.getResult()) {
        case SUCCESS -> {}
        case ALREADY_INSTALLED -> {
          return onInstalled(snapshot);
        }
        default -> {
          onFollowerTerm(reply.getTerm());
          return false;
        }
      }
    }
    LOGGER.info(
        "Sent the snapshot at index {} to {}",
        snapshot.getIndex(),
        RatisTypes.nodeId(getFollowerId()).name());
    return onInstalled(snapshot);
  }

  private boolean onInstalled(SnapshotInfo snapshot) {
    getFollower().setSnapshotIndex(snapshot.getIndex());
    getFollower().setAttemptedToInstallSnapshot();
    heartbeatAsked = true;
    return true;
  }

  @Override
  public void notifyLogAppender() {
    if (wakeUps.availablePermits() == 0) {
      wakeUps.release();
    }
  }

  @Override
  public void triggerHeartbeat() {
    heartbeatAsked = true;
    notifyLogAppender();
  }

  /**
   * The base class reads this as its time to gather entries, and sends none once it has run out.
   */
  @Override
  public long getHeartbeatWaitTimeMs() {
    return heartbeatInterval.toMillis();
  }

  @Override
  public long getCallId() {
    return CallId.get();
  }

  @Override
  public Comparator<Long> getCallIdComparator() {
    return CallId.getComparator();
  }
}
