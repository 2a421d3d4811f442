package dev.warren.internal.link;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import java.util.concurrent.CompletableFuture;

/** Answers one service's requests. */
public interface Handler {
  /**
   * Called on the link's thread, which must not be blocked, in the order of sending. A {@link
   * WarrenException} reaches the caller with its code and message.
   */
  CompletableFuture<ByteString> handle(NodeId sender, ByteString request)
      throws InvalidProtocolBufferException;
}
