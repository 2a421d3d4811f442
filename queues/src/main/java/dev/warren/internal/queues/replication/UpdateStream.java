package dev.warren.internal.queues.replication;

import com.google.protobuf.ByteString;
import dev.warren.internal.proto.queues.ReplicaProtos.Update;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * A leader's updates in one generation of the ring, numbered from 1, and sent as the ring has room.
 */
final class UpdateStream {
  private static final int UPDATE_BYTES = 256 << 10;

  private final RingSeat seat;
  private final ArrayDeque<ByteString> unsent = new ArrayDeque<>(2);
  private Update.@Nullable Builder open;
  private long openBytes;
  private long sealed;

  UpdateStream(RingSeat seat) {
    this.seat = seat;
  }

  /** The update that takes the next change. */
  Update.Builder open(int bytes) {
    if (open == null) {
      open = Update.newBuilder();
    }
    openBytes += bytes;
    return open;
  }

  /** Call it only between a queue's turns, so that a publication stays in one update. */
  void sealIfLarge() {
    if (openBytes >= UPDATE_BYTES) {
      seal();
    }
  }

  /** Returns its number. */
  long add(Update update) {
    seal();
    unsent.addLast(update.toByteString());
    return ++sealed;
  }

  private void seal() {
    Update.Builder full = open;
    open = null;
    openBytes = 0;
    if (full != null) {
      add(full.build());
    }
  }

  /** The number of the update that has the latest change. */
  long latest() {
    return open == null ? sealed : sealed + 1;
  }

  long sent() {
    return sealed - unsent.size();
  }

  void flush() {
    do {
      while (seat.canBroadcast() && (open != null || !unsent.isEmpty())) {
        if (unsent.isEmpty()) {
          seal();
        }
        seat.broadcast(unsent.removeFirst());
      }
      seat.flush();
    } while (seat.canBroadcast() && !unsent.isEmpty());
  }
}
