package dev.warren.internal.common;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.net.InetSocketAddress;

/** An address whose host name is looked up each time it is used. */
public record HostPort(String host, int port) {
  public HostPort {
    if (host.isEmpty() || port < 0 || port > 65535) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "'" + host + ":" + port + "' needs a host and a port from 0 to 65535");
    }
  }

  /** Reads {@code host}, {@code host:port}, {@code [v6]} or {@code [v6]:port}. */
  public static HostPort parse(String text, int defaultPort) {
    int colon = text.lastIndexOf(':');
    boolean hasPort = colon > text.lastIndexOf(']');
    String host = hasPort ? text.substring(0, colon) : text;
    if (host.startsWith("[") && host.endsWith("]")) {
      host = host.substring(1, host.length() - 1);
    }
    String port = hasPort ? text.substring(colon + 1) : Integer.toString(defaultPort);
    if (!port.matches("[0-9]{1,5}")) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT, "'" + text + "' is not an address: expected HOST:PORT");
    }
    return new HostPort(host, Integer.parseInt(port));
  }

  /** Looks the host up, which may block. */
  public InetSocketAddress resolve() {
    return new InetSocketAddress(host, port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
