package dev.warren.internal.tls;

import io.netty.handler.ssl.ResumableX509ExtendedTrustManager;
import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertPathBuilder;
import java.security.cert.CertStore;
import java.security.cert.CertificateException;
import java.security.cert.CollectionCertStoreParameters;
import java.security.cert.PKIXBuilderParameters;
import java.security.cert.PKIXRevocationChecker;
import java.security.cert.TrustAnchor;
import java.security.cert.X509Certificate;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.CertPathTrustManagerParameters;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import javax.net.ssl.X509TrustManager;

/**
 * Checks the other side's certificate, by the authorities and revocation lists as their files are
 * at each handshake.
 */
final class PeerTrust extends X509ExtendedTrustManager
    implements ResumableX509ExtendedTrustManager {
  private interface Check {
    void run(X509ExtendedTrustManager trust) throws CertificateException;
  }

  private final TlsSettings settings;
  private final Reloaded<X509ExtendedTrustManager> current;

  PeerTrust(TlsSettings settings) {
    this.settings = settings;
    current =
        new Reloaded<>(
            "the authorities of " + settings.prefix(),
            Stream.of(settings.authorities(), settings.revocationLists())
                .filter(Objects::nonNull)
                .toList(),
            () -> load(settings));
  }

  private static X509ExtendedTrustManager load(TlsSettings settings)
      throws IOException, GeneralSecurityException {
    TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
    List<X509Certificate> authorities;
    if (settings.authorities() == null) {
      factory.init((KeyStore) null);
      authorities =
          List.of(((X509TrustManager) factory.getTrustManagers()[0]).getAcceptedIssuers());
    } else {
      authorities = Pem.certificates(settings.authorities());
    }
    var parameters =
        new PKIXBuilderParameters(
            authorities.stream()
                .map(each -> new TrustAnchor(each, null))
                .collect(Collectors.toSet()),
            null);
    parameters.setRevocationEnabled(false);
    parameters.setMaxPathLength(settings.depth());
    if (settings.revocation() != TlsSettings.Revocation.NONE) {
      parameters.addCertPathChecker(revocationChecker(settings.revocation()));
    }
    if (settings.revocationLists() != null) {
      parameters.addCertStore(
          CertStore.getInstance(
              "Collection",
              new CollectionCertStoreParameters(Pem.revocationLists(settings.revocationLists()))));
    }
    factory.init(new CertPathTrustManagerParameters(parameters));
    return (X509ExtendedTrustManager) factory.getTrustManagers()[0];
  }

  private static PKIXRevocationChecker revocationChecker(TlsSettings.Revocation extent)
      throws GeneralSecurityException {
    var options =
        EnumSet.of(
            PKIXRevocationChecker.Option.PREFER_CRLS, PKIXRevocationChecker.Option.NO_FALLBACK);
    if (extent == TlsSettings.Revocation.PEER) {
      options.add(PKIXRevocationChecker.Option.ONLY_END_ENTITY);
    } else if (extent == TlsSettings.Revocation.BEST_EFFORT) {
      options.add(PKIXRevocationChecker.Option.SOFT_FAIL);
    }
    var checker =
        (PKIXRevocationChecker) CertPathBuilder.getInstance("PKIX").getRevocationChecker();
    checker.setOptions(options);
    return checker;
  }

  static boolean isRoot(X509Certificate certificate) {
    return certificate.getSubjectX500Principal().equals(certificate.getIssuerX500Principal());
  }

  private void check(X509Certificate[] chain, Check check) throws CertificateException {
    if (!settings.verifiesPeer()) {
      return;
    }
    if (Stream.of(chain).skip(1).filter(each -> !isRoot(each)).count() > settings.depth()) {
      throw new CertificateException(
          "the certificate has more intermediate authorities than " + settings.prefix() + ".depth");
    }
    check.run(current.get());
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    check(chain, trust -> trust.checkClientTrusted(chain, authType, engine));
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    check(chain, trust -> trust.checkClientTrusted(chain, authType, socket));
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    check(chain, trust -> trust.checkClientTrusted(chain, authType));
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    check(chain, trust -> trust.checkServerTrusted(chain, authType, engine));
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    check(chain, trust -> trust.checkServerTrusted(chain, authType, socket));
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    check(chain, trust -> trust.checkServerTrusted(chain, authType));
  }

  /**
   * A certificate that has since been revoked, or has expired, must not come back by an old
   * session.
   */
  @Override
  public void resumeClientTrusted(X509Certificate[] chain, SSLEngine engine)
      throws CertificateException {
    checkClientTrusted(chain, chain[0].getPublicKey().getAlgorithm());
  }

  @Override
  public void resumeServerTrusted(X509Certificate[] chain, SSLEngine engine)
      throws CertificateException {
    checkServerTrusted(chain, "UNKNOWN");
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return current.get().getAcceptedIssuers();
  }
}
