package dev.warren.internal.store.raft;

import com.google.protobuf.ByteString;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.proto.store.PeerProtos.AppendAnswer;
import dev.warren.internal.store.state.IndexWaiters;
import dev.warren.internal.store.state.Timeouts;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.ObjLongConsumer;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;

/**
 * Lets a leader learn from the answers to its appends how far its followers have applied the log,
 * so that a write needs no further round trip. Thread-safe.
 */
final class ApplyProgress {
  /** Short, since the leader sends nothing else meanwhile. It then asks again. */
  private static final Duration HOLD_MAX = Duration.ofMillis(50);

  private final IndexWaiters applied;
  private final Timeouts timeouts;
  private volatile ObjLongConsumer<NodeId> listener = (follower, index) -> {};

  ApplyProgress(IndexWaiters applied, Timeouts timeouts) {
    this.applied = applied;
    this.timeouts = timeouts;
  }

  void listen(ObjLongConsumer<NodeId> next) {
    listener = next;
  }

  /**
   * On a follower. The answer to an empty append waits until the commit that it announces is
   * applied.
   */
  CompletableFuture<ByteString> answer(
      AppendEntriesRequestProto request, AppendEntriesReplyProto reply) {
    long announced =
        request.hasPreviousLog()
            ? Math.min(request.getLeaderCommit(), request.getPreviousLog().getIndex())
            : request.getLeaderCommit();
    boolean holds =
        request.getEntriesCount() == 0
            && reply.getResult() == AppendEntriesReplyProto.AppendResult.SUCCESS;
    return timeouts
        .limit(applied.await(holds ? announced : Long.MIN_VALUE), Deadline.after(HOLD_MAX))
        .handle(
            (reached, late) ->
                AppendAnswer.newBuilder()
                    .setReply(RatisTypes.unshade(reply.toByteString()))
                    .setAppliedIndex(applied.reached())
                    .build()
                    .toByteString());
  }

  /** On the leader. */
  AppendAnswer read(NodeId follower, ByteString bytes) {
    AppendAnswer answer = ClusterLink.parse(AppendAnswer.parser(), bytes);
    listener.accept(follower, answer.getAppliedIndex());
    return answer;
  }
}
