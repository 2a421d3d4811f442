package dev.warren.internal.amqp;

import dev.warren.internal.broker.session.Facts;
import dev.warren.internal.tls.CertificateNames;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLSession;

/** Describes a connection's TLS in the words of {@code list_connections}. */
final class TlsFacts {
  private static final Pattern SUITE =
      Pattern.compile("TLS_(?:(\\w+)_WITH_)?(\\w+)_([A-Z]+[0-9]*)");

  private TlsFacts() {}

  static void describe(SSLSession session, Facts facts) {
    facts.put("ssl_protocol", session.getProtocol().toLowerCase(Locale.ROOT));
    Matcher suite = SUITE.matcher(session.getCipherSuite());
    if (suite.matches()) {
      facts
          .put(
              "ssl_key_exchange",
              Objects.requireNonNullElse(suite.group(1), "any").toLowerCase(Locale.ROOT))
          .put("ssl_cipher", suite.group(2).toLowerCase(Locale.ROOT))
          .put("ssl_hash", suite.group(3).toLowerCase(Locale.ROOT));
    }
    CertificateNames.peerOf(session)
        .ifPresent(
            certificate ->
                facts
                    .put(
                        "peer_cert_subject",
                        CertificateNames.text(certificate.getSubjectX500Principal()))
                    .put(
                        "peer_cert_issuer",
                        CertificateNames.text(certificate.getIssuerX500Principal()))
                    .put("peer_cert_serial_number", certificate.getSerialNumber().toString())
                    .put(
                        "peer_cert_validity",
                        certificate.getNotBefore().toInstant()
                            + " - "
                            + certificate.getNotAfter().toInstant()));
  }
}
