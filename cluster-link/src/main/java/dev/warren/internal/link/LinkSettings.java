package dev.warren.internal.link;

import dev.warren.internal.common.HostPort;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a node listens and dials.
 *
 * @param advertised what peers should dial; port 0 stands for the port that was bound
 * @param peerAddresses by node name, addresses that override what peers advertise
 * @param silenceTimeout how long a connection may be silent before it is closed
 */
public record LinkSettings(
    HostPort listener,
    HostPort advertised,
    Map<String, HostPort> peerAddresses,
    Duration silenceTimeout,
    @Nullable LinkTls tls) {
  /** Plain text on a free loopback port. */
  public static LinkSettings loopback() {
    HostPort anyPort = new HostPort("127.0.0.1", 0);
    return new LinkSettings(anyPort, anyPort, Map.of(), Duration.ofSeconds(3), null);
  }
}
