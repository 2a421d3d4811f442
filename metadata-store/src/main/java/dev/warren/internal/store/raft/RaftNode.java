package dev.warren.internal.store.raft;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.common.Futures;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.proto.store.LogProtos.Batch;
import dev.warren.internal.proto.store.LogProtos.Outcomes;
import dev.warren.internal.store.Consensus;
import dev.warren.internal.store.StoreSettings;
import dev.warren.internal.store.state.Replica;
import dev.warren.internal.store.state.Timeouts;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjLongConsumer;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientAsynchronousProtocol;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.storage.RaftStorage;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node's Ratis server and its one group. Thread-safe. */
public final class RaftNode implements Consensus, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RaftNode.class);

  /** A committed and applied entry. */
  public record Committed(long index, Outcomes outcomes) {}

  private record Running(
      RaftServer server,
      RaftServer.Division group,
      Succession succession,
      LogStall stall,
      RaftTransport transport,
      Snapshots snapshots,
      ReplicaMachine machine) {}

  private final StoreSettings settings;
  private final ClusterLink link;
  private final Replica replica;
  private final MeterRegistry meters;
  private final ApplyProgress progress;
  private final List<Runnable> leadershipListeners = new CopyOnWriteArrayList<>();
  private final CompletableFuture<Void> failure = new CompletableFuture<>();
  private final ClientId clientId = ClientId.randomId();
  private final AtomicLong callIds = new AtomicLong();
  private volatile @Nullable Running running;
  private volatile @Nullable Voters lastVoters;
  private volatile boolean closed;

  public RaftNode(
      StoreSettings settings,
      ClusterLink link,
      Replica replica,
      Timeouts timeouts,
      MeterRegistry meters) {
    progress = new ApplyProgress(replica.applied(), timeouts);
    this.settings = settings;
    this.link = link;
    this.replica = replica;
    this.meters = meters;
  }

  /** Hears that the connection to a peer has closed. Does not block. */
  public void onDisconnected(NodeId peer) {
    Running now = running;
    if (now != null) {
      now.succession().onDisconnected(peer);
    }
  }

  /** The listener hears how far each follower has applied this leader's log. It must not block. */
  public void onFollowerApplied(ObjLongConsumer<NodeId> listener) {
    progress.listen(listener);
  }

  /** The listener runs on one of Ratis's threads, and should only hand work over. */
  public void onLeadershipChange(Runnable listener) {
    leadershipListeners.add(listener);
  }

  @Override
  public synchronized void start(UUID clusterId, List<Peer> founders) {
    if (closed) {
      throw notRunning();
    }
    GroupFolder folder = GroupFolder.of(settings.folder(), link.self().id(), clusterId);
    var notes = new RatisNotes(folder);
    var snapshots =
        new Snapshots(
            link.self().name(),
            folder,
            notes,
            replica,
            settings.snapshotEntries(),
            this::purgeLog,
            meters);
    var transport = new RaftTransport(link, snapshots, notes, progress, failure);
    RaftGroup group =
        RaftGroup.valueOf(RaftGroupId.valueOf(clusterId), RatisTypes.raftPeers(founders));
    var machine =
        new ReplicaMachine(replica, snapshots, notes, new MachineEvents(transport), meters);
    RaftServer server = null;
    try {
      folder.recover(notes);
      server =
          RaftServer.newBuilder()
              .setServerId(RatisTypes.peerId(link.self().id()))
              .setGroup(group)
              .setOption(RaftStorage.StartupOption.RECOVER)
              .setProperties(RatisSettings.of(settings, folder))
              .setParameters(LinkRpcType.parameters(transport))
              // Java 17 never collects the thread group that Ratis would otherwise create.
              .setThreadGroup(Thread.currentThread().getThreadGroup())
              .setStateMachine(machine)
              .build();
      server.start();
      RaftServer.Division division = server.getDivision(group.getGroupId());
      running =
          new Running(
              server,
              division,
              transport.watchLeader(division),
              new LogStall(division),
              transport,
              snapshots,
              machine);
    } catch (IOException | RuntimeException e) {
      snapshots.close();
      if (server != null) {
        RatisShutdown.close(server);
      }
      throw explain("cannot open the metadata store in " + folder.root(), e);
    }
    leadershipListeners.forEach(Runnable::run);
  }

  @Override
  public boolean isStarted() {
    return running != null;
  }

  @Override
  public @Nullable NodeId leader() {
    Running now = running;
    RaftPeerId leader = now == null ? null : now.group().getInfo().getLeaderId();
    return leader == null ? null : RatisTypes.nodeId(leader);
  }

  @Override
  public long term() {
    Running now = running;
    return now == null ? 0 : now.group().getInfo().getCurrentTerm();
  }

  /** The term in which this node leads and has committed an entry, or -1. */
  public long leadingTerm() {
    Running now = running;
    if (now == null) {
      return -1;
    }
    DivisionInfo info = now.group().getInfo();
    long term = info.getCurrentTerm();
    return info.isLeaderReady() && info.isAlive() && info.getCurrentTerm() == term ? term : -1;
  }

  @Override
  public List<Peer> voters() {
    Running now = running;
    return now == null ? List.of() : votersOf(now).all();
  }

  private Voters votersOf(Running now) {
    RaftConfiguration latest = now.group().getRaftConf();
    Voters known = lastVoters;
    Voters voters = known == null ? Voters.of(latest) : known.updatedTo(latest);
    lastVoters = voters;
    return voters;
  }

  /**
   * The latest {@link System#nanoTime} before which no later leader can have been elected: a
   * majority has answered requests of this term that were sent then or after. Empty unless leading
   * that term.
   */
  public OptionalLong unchallengedAt(long term) {
    Running now = running;
    long nowNanos = System.nanoTime();
    if (now == null) {
      return OptionalLong.empty();
    }
    Voters voters = votersOf(now);
    long age =
        Math.max(
            now.transport().majorityAge(voters.current(), term, nowNanos),
            now.transport().majorityAge(voters.previous(), term, nowNanos));
    return age == Long.MAX_VALUE || leadingTerm() != term
        ? OptionalLong.empty()
        : OptionalLong.of(nowNanos - age);
  }

  /** Blocks until the entry is queued. After a failure the entry may still be committed. */
  public CompletableFuture<Committed> append(Batch batch) {
    try {
      Running now = require();
      RaftClientRequest request =
          RaftClientRequest.newBuilder()
              .setClientId(clientId)
              .setServerId(now.server().getId())
              .setGroupId(groupId(now))
              .setCallId(callIds.incrementAndGet())
              .setType(RaftClientRequest.writeRequestType())
              .setMessage(Message.valueOf(RatisTypes.shade(batch.toByteArray())))
              .build();
      // The server would only pass it to the group, by way of another thread.
      return ((RaftClientAsynchronousProtocol) now.group())
          .submitClientRequestAsync(request)
          .thenApply(RaftNode::committed);
    } catch (IOException | RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private static Committed committed(RaftClientReply reply) {
    if (!reply.isSuccess()) {
      throw new CompletionException(reply.getException());
    }
    try {
      return new Committed(
          reply.getLogIndex(), Outcomes.parseFrom(reply.getMessage().getContent().toByteArray()));
    } catch (InvalidProtocolBufferException e) {
      throw new CompletionException(e);
    }
  }

  @Override
  public void changeVoters(List<Peer> expected, List<Peer> wanted, Duration timeout) {
    Running now = require();
    var arguments =
        SetConfigurationRequest.Arguments.newBuilder()
            .setMode(SetConfigurationRequest.Mode.COMPARE_AND_SET)
            .setServersInCurrentConf(RatisTypes.raftPeers(expected))
            .setListenersInCurrentConf(List.of())
            .setServersInNewConf(RatisTypes.raftPeers(wanted))
            .setListenersInNewConf(List.of())
            .build();
    administer(
        "the change of members",
        timeout,
        () ->
            now.server()
                .setConfigurationAsync(
                    new SetConfigurationRequest(
                        clientId,
                        now.server().getId(),
                        groupId(now),
                        callIds.incrementAndGet(),
                        arguments)));
  }

  @Override
  public void transferLeadership(NodeId successor, Duration timeout) {
    Running now = require();
    administer(
        "the transfer of leadership to " + successor.name(),
        timeout.plusSeconds(1),
        () ->
            now.server()
                .transferLeadershipAsync(
                    new TransferLeadershipRequest(
                        clientId,
                        now.server().getId(),
                        groupId(now),
                        callIds.incrementAndGet(),
                        RatisTypes.peerId(successor),
                        Math.max(1, timeout.toMillis()))));
  }

  private static void administer(
      String what, Duration timeout, Callable<CompletableFuture<RaftClientReply>> call) {
    try {
      RaftClientReply reply = call.call().get(timeout.toNanos(), TimeUnit.NANOSECONDS);
      if (!reply.isSuccess()) {
        throw reply.getException();
      }
    } catch (Exception e) {
      if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      LOG.debug("Ratis failed {}", what, e);
      throw new WarrenException(
          ErrorCode.OUTCOME_UNKNOWN,
          what
              + " did not finish, and may still take effect ("
              + Futures.cause(e).getClass().getSimpleName()
              + ")",
          e);
    }
  }

  @Override
  public CompletableFuture<Void> failure() {
    return failure;
  }

  /**
   * Call this often: Ratis can close the group without telling anyone, and learns of peers
   * silently.
   */
  public void supervise() {
    Running now = running;
    if (now == null) {
      return;
    }
    voters().forEach(link::remember);
    if (now.group().getInfo().isAlive()) {
      now.succession().advance();
      now.stall().check();
      now.transport().terms().check(now.group());
    } else if (!closed) {
      failure.completeExceptionally(new GroupClosedException());
    }
  }

  private void purgeLog(long upToIndex) {
    Running now = running;
    if (now != null) {
      Futures.onEnd(
          now.group().getRaftLog().purge(upToIndex),
          purged -> {},
          cause -> LOG.warn("Cannot purge the metadata log", cause));
    }
  }

  private Running require() {
    Running now = running;
    if (now == null) {
      throw notRunning();
    }
    return now;
  }

  private static WarrenException notRunning() {
    return new WarrenException(
        ErrorCode.UNAVAILABLE, "the metadata store is not running on this node");
  }

  private static RaftGroupId groupId(Running now) {
    return now.group().getMemberId().getGroupId();
  }

  private static WarrenException explain(String what, Throwable failure) {
    Throwable cause = failure;
    while (!(cause instanceof WarrenException) && cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause instanceof WarrenException known
        ? known
        : new WarrenException(ErrorCode.INTERNAL, what + ": " + cause, failure);
  }

  @Override
  public synchronized void close() {
    closed = true;
    Running now = running;
    if (now != null) {
      now.snapshots().close();
      RatisShutdown.closePromptly(now.group(), now.machine()::logWriter);
    }
    running = null;
  }

  private final class MachineEvents implements ReplicaMachine.Events {
    private final RaftTransport transport;

    MachineEvents(RaftTransport transport) {
      this.transport = transport;
    }

    @Override
    public void onCommitted() {
      transport.announceCommit();
    }

    @Override
    public void onLeadershipChanged() {
      leadershipListeners.forEach(Runnable::run);
    }

    @Override
    public void onFailed(String what, Throwable cause) {
      if (!closed) {
        failure.completeExceptionally(explain(what, cause));
      }
    }
  }
}
