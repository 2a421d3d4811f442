package dev.warren.internal.admin;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.tls.CertificateNames;
import dev.warren.internal.tls.Tls;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where the admin API listens.
 *
 * @param patience how long a request may pause, and a large answer wait for its client
 * @param idleMax how long a connection may have no call
 */
public record AdminSettings(
    HostPort listener, @Nullable Secure secure, Duration patience, Duration idleMax) {
  public static final Duration PATIENCE = Duration.ofMinutes(2);
  public static final Duration IDLE_MAX = Duration.ofMinutes(5);

  /**
   * A second listener, with TLS.
   *
   * @param certificateNames null unless a client's certificate logs it in
   */
  public record Secure(HostPort listener, Tls tls, @Nullable CertificateNames certificateNames) {}
}
