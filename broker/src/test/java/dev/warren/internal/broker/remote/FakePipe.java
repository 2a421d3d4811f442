package dev.warren.internal.broker.remote;

import com.google.protobuf.ByteString;
import dev.warren.internal.link.Pipe;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A pipe with no peer. It always has room, and keeps what it is sent. */
final class FakePipe implements Pipe {
  final List<ByteString> sent = new ArrayList<>();
  final CompletableFuture<String> closed = new CompletableFuture<>();
  private final Pipe.Listener listener;

  FakePipe(Pipe.Listener listener) {
    this.listener = listener;
  }

  @Override
  public void send(ByteString message) {
    sent.add(message);
  }

  @Override
  public boolean isWritable() {
    return true;
  }

  @Override
  public void close(String reason) {
    listener.onClosed(reason);
    closed.complete(reason);
  }
}
