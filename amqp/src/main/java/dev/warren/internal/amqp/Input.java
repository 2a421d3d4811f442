package dev.warren.internal.amqp;

import dev.warren.internal.amqp.codec.FrameDecoder;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.util.ArrayDeque;
import java.util.function.BooleanSupplier;

/** Feeds a connection's bytes to its decoder, and can stop between any two frames. */
final class Input {
  private final Channel socket;
  private final FrameDecoder decoder;
  private final BooleanSupplier mustPause;
  private final ArrayDeque<ByteBuf> unread = new ArrayDeque<>(2);
  private boolean decoding;
  private boolean discarding;
  private long receivedBytes;

  Input(Channel socket, FrameDecoder decoder, BooleanSupplier mustPause) {
    this.socket = socket;
    this.decoder = decoder;
    this.mustPause = mustPause;
  }

  void add(ByteBuf bytes) {
    receivedBytes += bytes.readableBytes();
    unread.addLast(bytes);
  }

  /** Decodes as far as it may, and reads the socket only while there is no pause. */
  void decode() {
    if (decoding) {
      return;
    }
    decoding = true;
    try {
      while (!unread.isEmpty() && !pauses()) {
        ByteBuf first = unread.getFirst();
        if (!discarding && first.isReadable()) {
          decoder.step(first);
        } else {
          unread.removeFirst().release();
        }
      }
      boolean paused = pauses();
      if (socket.config().isAutoRead() == paused) {
        socket.config().setAutoRead(!paused);
      }
    } finally {
      decoding = false;
    }
  }

  private boolean pauses() {
    return !discarding && mustPause.getAsBoolean();
  }

  boolean isPaused() {
    return !socket.config().isAutoRead();
  }

  /** Drops all that has come and will come. */
  void discard() {
    discarding = true;
    decode();
  }

  long receivedBytes() {
    return receivedBytes;
  }
}
