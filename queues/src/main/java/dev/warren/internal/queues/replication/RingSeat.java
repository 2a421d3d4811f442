package dev.warren.internal.queues.replication;

import com.google.protobuf.ByteString;
import dev.warren.internal.multicast.Ending;
import dev.warren.internal.multicast.Frame;
import dev.warren.internal.multicast.FrameCodec;
import dev.warren.internal.multicast.Limits;
import dev.warren.internal.multicast.Listener;
import dev.warren.internal.multicast.Member;
import dev.warren.internal.multicast.View;
import dev.warren.internal.multicast.ViewStore;
import dev.warren.internal.proto.queues.ReplicaProtos.Note;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A replica's membership of one generation of its queue's ring. Each generation is founded whole,
 * by the write that changes the queue's record, so its view and the in-sync set change as one.
 */
final class RingSeat implements Listener<ByteString>, ViewStore {
  private static final Limits<ByteString> LIMITS = Limits.defaults(ByteString::size);
  private static final FrameCodec<ByteString> CODEC =
      new FrameCodec<>(
          new FrameCodec.Payloads<>() {
            @Override
            public ByteString encode(ByteString payload) {
              return payload;
            }

            @Override
            public ByteString decode(ByteString bytes) {
              return bytes;
            }
          });

  /** Hears each of the leader's updates, with its number from 1. */
  interface Sink {
    void onUpdate(long number, ByteString update);
  }

  private final Member<ByteString> member;
  private final Sink updates;
  private boolean broken;

  RingSeat(ReplicaContext context, ReplicaSet record, Sink updates) {
    this.updates = updates;
    long generation = record.generation();
    member =
        new Member<>(
            Long.toHexString(context.queueId()),
            context.name(),
            LIMITS,
            (to, frame) ->
                context.send(to, generation, Note.newBuilder().setRing(CODEC.encode(frame))),
            this,
            this);
    member.join(
        View.of(generation, record.ring().stream().map(ReplicaSet.Seat::node).toList()), false);
  }

  /** Whether it has lost its place in the stream, so that only a new generation helps. */
  boolean isBroken() {
    return broken;
  }

  boolean canBroadcast() {
    return member.canBroadcast();
  }

  void broadcast(ByteString update) {
    member.broadcast(update);
  }

  void receive(ByteString frame) {
    Frame<ByteString> decoded;
    try {
      decoded = CODEC.decode(frame);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    member.receive(decoded);
  }

  void onLinkReplaced(String node) {
    member.linkReplaced(node::equals);
  }

  void flush() {
    member.flush();
  }

  @Override
  public void message(String sender, long number, ByteString update) {
    updates.onUpdate(number, update);
  }

  @Override
  public void joined(Map<String, Long> startsAfter) {}

  @Override
  public void membersChanged(List<String> births, List<String> deaths) {}

  @Override
  public void terminated(Ending ending) {
    broken = true;
  }

  @Override
  public void read(long versionAtLeast) {}

  /** Nobody here suspects or joins, so a member asks for a change only to take itself out. */
  @Override
  public void compareAndSet(View wanted, @Nullable String author) {
    broken = true;
  }
}
