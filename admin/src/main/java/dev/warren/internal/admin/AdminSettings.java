package dev.warren.internal.admin;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.tls.CertificateNames;
import dev.warren.internal.tls.Tls;
import org.jspecify.annotations.Nullable;

/** Where the admin API listens. */
public record AdminSettings(HostPort listener, @Nullable Secure secure) {
  /**
   * A second listener, with TLS.
   *
   * @param certificateNames null unless a client's certificate logs it in
   */
  public record Secure(HostPort listener, Tls tls, @Nullable CertificateNames certificateNames) {}
}
