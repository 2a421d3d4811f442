package dev.warren.internal.tls;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.Futures;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.netty.handler.ssl.CipherSuiteConverter;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** One side's TLS. Its files are read at once, and again at a handshake if they have changed. */
public final class Tls {
  private final TlsSettings settings;
  private final @Nullable OwnCertificate own;
  private final PeerTrust trust;
  private final List<String> ciphers;

  /** Refuses with {@code INVALID_ARGUMENT}, naming the file or the cipher. */
  public Tls(TlsSettings settings) {
    this.settings = settings;
    own =
        settings.certificate() == null
            ? null
            : new OwnCertificate(settings, settings.certificate());
    trust = new PeerTrust(settings);
    ciphers = settings.ciphers().stream().flatMap(name -> cipherNamed(name).stream()).toList();
    if (ciphers.isEmpty() && !settings.ciphers().isEmpty()) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT, "this JVM has none of " + settings.prefix() + ".ciphers");
    }
  }

  /** The JVM's name for a cipher suite's IANA or OpenSSL name, if it has that suite. */
  public static Optional<String> cipherNamed(String name) {
    List<String> known = List.of(context(null, null).getSupportedSSLParameters().getCipherSuites());
    return Stream.of(name, CipherSuiteConverter.toJava(name, "TLS"))
        .filter(each -> each != null && known.contains(each))
        .findFirst();
  }

  /** When the first certificate of its own chain, as the file is now, expires. */
  public Optional<Instant> expiry() {
    return Optional.ofNullable(own).flatMap(OwnCertificate::expiry);
  }

  public boolean verifiesPeer() {
    return settings.verifiesPeer();
  }

  /** For a listener, which needs a certificate. */
  public SslContextBuilder server() {
    return SslContextBuilder.forServer(requireNonNull(own))
        .sslProvider(SslProvider.JDK)
        .trustManager(trust)
        .clientAuth(
            !settings.verifiesPeer()
                ? ClientAuth.NONE
                : settings.requiresPeer() ? ClientAuth.REQUIRE : ClientAuth.OPTIONAL)
        // A resumed session is checked on a network thread, which must not fetch revocation lists.
        // Within a second of the full check, the JVM still has them.
        .sessionTimeout(settings.revocation() == TlsSettings.Revocation.NONE ? 0 : 1)
        .protocols(versions())
        .ciphers(
            ciphers.isEmpty()
                ? List.of(context(null, null).getDefaultSSLParameters().getCipherSuites())
                : ciphers);
  }

  /** For a client that runs on Netty. */
  public SslContextBuilder client() {
    SslContextBuilder client =
        SslContextBuilder.forClient()
            .sslProvider(SslProvider.JDK)
            .trustManager(trust)
            .protocols(versions());
    return own == null ? client : client.keyManager(own);
  }

  public static SslContext build(SslContextBuilder builder) {
    try {
      return builder.build();
    } catch (SSLException e) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT, "cannot set up TLS: " + Futures.describe(e), e);
    }
  }

  /** For any other client, with {@link #parameters}. */
  public SSLContext context() {
    return context(own, trust);
  }

  public SSLParameters parameters() {
    return new SSLParameters(ciphers.isEmpty() ? null : ciphers.toArray(String[]::new), versions());
  }

  private String[] versions() {
    return (settings.versions().isEmpty() ? List.of("TLSv1.3", "TLSv1.2") : settings.versions())
        .toArray(String[]::new);
  }

  private static SSLContext context(@Nullable KeyManager own, @Nullable TrustManager trust) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          Stream.ofNullable(own).toArray(KeyManager[]::new),
          Stream.ofNullable(trust).toArray(TrustManager[]::new),
          null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new WarrenException(ErrorCode.UNSUPPORTED, "this JVM has no TLS", e);
    }
  }
}
