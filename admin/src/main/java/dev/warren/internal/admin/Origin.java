package dev.warren.internal.admin;

import static java.util.Objects.requireNonNull;

import io.grpc.Grpc;
import io.grpc.ServerCall;
import java.net.InetSocketAddress;

/** The two ends of a connection. */
public record Origin(InetSocketAddress client, InetSocketAddress listener) {

  static Origin of(ServerCall<?, ?> call) {
    return new Origin(
        (InetSocketAddress)
            requireNonNull(call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR)),
        (InetSocketAddress)
            requireNonNull(call.getAttributes().get(Grpc.TRANSPORT_ATTR_LOCAL_ADDR)));
  }

  boolean isLoopback() {
    return client.getAddress().isLoopbackAddress();
  }

  /** A host that connects to one of its own addresses does so from that address. */
  boolean isOwnHost() {
    return isLoopback() || client.getAddress().equals(listener.getAddress());
  }
}
