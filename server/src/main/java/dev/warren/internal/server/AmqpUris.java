package dev.warren.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.HostPort;
import java.net.URLEncoder;

/** Writes the URIs that AMQP clients take. */
public final class AmqpUris {
  private AmqpUris() {}

  public static String of(String user, String password, HostPort address, String vhost) {
    // Clients disagree on what a lone slash means, and agree that no path means the vhost "/".
    String path = vhost.equals("/") ? "" : "/" + encode(vhost);
    return "amqp://" + encode(user) + ":" + encode(password) + "@" + address + path;
  }

  private static String encode(String part) {
    return URLEncoder.encode(part, UTF_8).replace("+", "%20");
  }
}
