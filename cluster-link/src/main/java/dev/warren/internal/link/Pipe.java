package dev.warren.internal.link;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.netty.channel.EventLoop;

/**
 * A connection of its own between two nodes, for ordered messages in both directions. It is used
 * only on its own thread, so that heavy traffic never delays the link's requests.
 */
public interface Pipe {
  /** Above the largest message that a client may publish. */
  int MESSAGE_BYTES_MAX = 640 << 20;

  /** One end's handler, called on the pipe's thread. */
  interface Listener {
    void onOpen(Pipe pipe);

    void onMessage(ByteString message) throws InvalidProtocolBufferException;

    void onWritable();

    /** The last call, also if the pipe never opened. Messages may have been lost before it. */
    void onClosed(String reason);
  }

  /** Makes the listener of a pipe that a peer has dialled. */
  interface Acceptor {
    Listener accept(NodeId peer, EventLoop thread);
  }

  /** Takes any amount, so the sender must mind {@link #isWritable}. */
  void send(ByteString message);

  boolean isWritable();

  void close(String reason);
}
