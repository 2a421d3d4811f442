package dev.warren.internal.auth.http;

import dev.warren.internal.tls.TlsSettings;
import java.net.URI;
import java.time.Duration;

/**
 * The keys {@code auth_http.*}.
 *
 * @param discloses whether clients are told the reasons for which they are denied something
 */
public record HttpSettings(
    URI userPath,
    URI vhostPath,
    URI resourcePath,
    URI topicPath,
    boolean posts,
    Duration connectionTimeout,
    Duration requestTimeout,
    boolean discloses,
    TlsSettings tls) {
  /** An address may hold a password. */
  @Override
  public String toString() {
    return "auth_http";
  }
}
