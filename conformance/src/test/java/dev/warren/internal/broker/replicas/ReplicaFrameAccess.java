package dev.warren.internal.broker.replicas;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.proto.queues.ReplicaProtos.ReplicaFrame;

/** Lets a fuzz target read frames as {@link ReplicaLinks} does. */
public final class ReplicaFrameAccess {
  private ReplicaFrameAccess() {}

  public static ReplicaFrame read(ByteString bytes) throws InvalidProtocolBufferException {
    return ReplicaLinks.read(bytes);
  }
}
