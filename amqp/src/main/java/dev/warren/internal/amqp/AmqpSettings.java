package dev.warren.internal.amqp;

import dev.warren.internal.common.HostPort;
import java.time.Duration;
import java.util.List;

/**
 * What a node's configuration says about AMQP.
 *
 * @param mechanisms in the order in which they are offered
 * @param heartbeatSeconds what the server proposes; the client decides
 * @param channelsMax for each connection; 0 for the protocol's own limit
 * @param defaultPrefetch for the consumers of a channel that sets none; 0 for no limit
 * @param socketOptions for accepted connections
 */
public record AmqpSettings(
    List<HostPort> listeners,
    List<String> mechanisms,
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
  /** A size of 0 leaves it to the system. */
  public record SocketOptions(
      int backlog,
      boolean noDelay,
      boolean keepAlive,
      int sendBufferBytes,
      int receiveBufferBytes) {}
}
