package dev.warren.internal.tls;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One family of TLS keys.
 *
 * @param prefix what the keys start with, for messages
 * @param authorities null for the JVM's
 * @param key null if it is in the certificate's file, or there is no certificate
 * @param depth the most intermediate authorities in a peer's chain
 * @param versions empty for TLS 1.2 and 1.3
 * @param ciphers by their IANA or OpenSSL names; empty for the JVM's
 */
public record TlsSettings(
    String prefix,
    @Nullable Path authorities,
    @Nullable Path certificate,
    @Nullable Path key,
    @Nullable String password,
    boolean verifiesPeer,
    boolean requiresPeer,
    int depth,
    Revocation revocation,
    @Nullable Path revocationLists,
    List<String> versions,
    List<String> ciphers) {
  /** Which of a peer's certificates are checked against revocation lists. */
  public enum Revocation {
    NONE,
    /** All, where a list can be had. */
    BEST_EFFORT,
    PEER,
    ALL
  }

  /** For a client that verifies its server. */
  public static TlsSettings ofClient(
      String prefix,
      @Nullable Path authorities,
      @Nullable Path certificate,
      @Nullable Path key,
      @Nullable String password) {
    return new TlsSettings(
        prefix,
        authorities,
        certificate,
        key,
        password,
        true,
        true,
        10,
        Revocation.NONE,
        null,
        List.of(),
        List.of());
  }

  @Override
  public String toString() {
    return prefix;
  }
}
