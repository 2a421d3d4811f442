package dev.warren.internal.amqp;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.tls.Tls;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a node's configuration says about AMQP.
 *
 * @param secure null if no listener has TLS
 * @param heartbeatSeconds what the server proposes; the client decides
 * @param channelsMax for each connection; 0 for the protocol's own limit
 * @param defaultPrefetch for the consumers of a channel that sets none; 0 for no limit
 * @param socketOptions for accepted connections
 */
public record AmqpSettings(
    List<HostPort> listeners,
    @Nullable Secure secure,
    Mechanisms mechanisms,
    String product,
    String productVersion,
    int heartbeatSeconds,
    int frameBytesMax,
    int initialFrameBytesMax,
    int channelsMax,
    int nodeChannelsMax,
    int connectionsMax,
    int channelConsumersMax,
    int defaultPrefetch,
    Duration handshakeTimeout,
    SocketOptions socketOptions) {
  /** The listeners with TLS. */
  public record Secure(List<HostPort> listeners, Tls tls, Duration handshakeTimeout) {}

  /** A size of 0 leaves it to the system. */
  public record SocketOptions(
      int backlog,
      boolean noDelay,
      boolean keepAlive,
      int sendBufferBytes,
      int receiveBufferBytes) {}
}
