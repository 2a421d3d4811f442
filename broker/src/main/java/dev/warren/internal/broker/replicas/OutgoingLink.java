package dev.warren.internal.broker.replicas;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.link.Pipe;
import dev.warren.internal.proto.queues.ReplicaProtos;
import dev.warren.internal.proto.queues.ReplicaProtos.Note;
import dev.warren.internal.proto.queues.ReplicaProtos.ReplicaFrame;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.replication.Presence;
import java.util.ArrayDeque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The pipe on which this node's replicas write to one other node. What waits is bounded by the
 * rings' windows, and is dropped while the node is down. Owned by one lane; its methods are for any
 * thread.
 */
final class OutgoingLink {
  private static final int FRAME_BYTES = 256 << 10;

  private final Lane lane;
  private final Consumer<Pipe.Listener> dial;
  private final Runnable onChanged;
  private final ArrayDeque<Note> outbox = new ArrayDeque<>();
  private volatile Presence presence = Presence.UNKNOWN;
  private @Nullable Pipe pipe;
  private boolean dialled;
  private boolean drainDue;

  OutgoingLink(Lane lane, Consumer<Pipe.Listener> dial, Runnable onChanged) {
    this.lane = lane;
    this.dial = dial;
    this.onChanged = onChanged;
  }

  Presence presence() {
    return presence;
  }

  void dialIfDown() {
    if (!presence.isUp()) {
      lane.execute(
          () -> {
            if (!dialled) {
              dialled = true;
              dial.accept(new Ends());
            }
          });
    }
  }

  void send(Note note) {
    lane.execute(
        () -> {
          if (presence.isUp()) {
            outbox.addLast(note);
            if (!drainDue) {
              drainDue = true;
              lane.execute(this::drain);
            }
          }
        });
  }

  private void drain() {
    drainDue = false;
    while (!outbox.isEmpty() && pipe != null && pipe.isWritable()) {
      ReplicaFrame.Builder frame = ReplicaFrame.newBuilder().setVersion(ReplicaLinks.VERSION);
      for (long bytes = 0; !outbox.isEmpty() && bytes < FRAME_BYTES; ) {
        bytes += outbox.getFirst().getSerializedSize();
        frame.addNotes(outbox.removeFirst());
      }
      pipe.send(frame.build().toByteString());
    }
  }

  private void set(Presence now) {
    if (!now.equals(presence)) {
      presence = now;
      onChanged.run();
    }
  }

  private final class Ends implements Pipe.Listener {
    @Override
    public void onOpen(Pipe opened) {
      pipe = opened;
    }

    @Override
    public void onMessage(ByteString message) throws InvalidProtocolBufferException {
      ReplicaProtos.Presence told = ReplicaLinks.read(message).getPresence();
      set(
          told.getRun() == 0
              ? Presence.DOWN
              : new Presence(told.getRun(), true, told.getWillLead()));
    }

    @Override
    public void onWritable() {
      drain();
    }

    @Override
    public void onClosed(String reason) {
      pipe = null;
      dialled = false;
      outbox.clear();
      set(Presence.DOWN);
    }
  }
}
