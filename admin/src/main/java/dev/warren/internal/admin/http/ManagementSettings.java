package dev.warren.internal.admin.http;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.tls.Tls;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How the management API is reached.
 *
 * @param pathPrefix empty, or a path that starts with a slash and does not end with one
 * @param bodyBytesMax for definitions and for a published message
 * @param headers added to every reply
 * @param rabbitVersion the release of RabbitMQ that clients are told this is
 * @param certificates what the health check looks at, by the prefix of its configuration keys
 */
public record ManagementSettings(
    List<Port> ports,
    String pathPrefix,
    boolean takesBasicAuth,
    int bodyBytesMax,
    Map<String, String> headers,
    String rabbitVersion,
    String defaultQueueType,
    Map<String, Tls> certificates) {
  /** One listener, and the configuration key that a failure to open it names. */
  public record Port(
      HostPort address, @Nullable Tls tls, String key, HttpServer.Timeouts timeouts) {}
}
