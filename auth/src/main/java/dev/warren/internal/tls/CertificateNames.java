package dev.warren.internal.tls;

import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/**
 * Which part of a certificate names its user.
 *
 * @param from {@code distinguished_name}, {@code common_name} or {@code subject_alternative_name}
 * @param type of the alternative name: {@code dns}, {@code ip}, {@code email}, {@code uri} or
 *     {@code other_name}
 * @param index among the alternative names of that type, from 0
 */
public record CertificateNames(String from, String type, int index) {
  /** RabbitMQ's words for the attributes that the JDK would give by number. */
  private static final Map<String, String> ATTRIBUTES =
      Map.of(
          "1.2.840.113549.1.9.1", "EMAILADDRESS",
          "2.5.4.4", "SN",
          "2.5.4.5", "SERIALNUMBER",
          "2.5.4.12", "TITLE",
          "2.5.4.42", "GIVENNAME",
          "2.5.4.43", "INITIALS",
          "2.5.4.44", "GENERATIONQUALIFIER",
          "2.5.4.46", "DNQUALIFIER",
          "2.5.4.65", "PSEUDONYM");

  /** The peer's certificate, which the handshake has verified. */
  public static Optional<X509Certificate> peerOf(@Nullable SSLSession session) {
    try {
      return session == null
          ? Optional.empty()
          : Optional.of((X509Certificate) session.getPeerCertificates()[0]);
    } catch (SSLPeerUnverifiedException sentNone) {
      return Optional.empty();
    }
  }

  /** By RFC 4514. */
  public static String text(X500Principal name) {
    return name.getName(X500Principal.RFC2253, ATTRIBUTES);
  }

  /** Nothing if the certificate lacks that part. */
  public Optional<String> userOf(X509Certificate certificate) {
    Optional<String> name =
        switch (from) {
          case "common_name" ->
              Optional.of(CertificateParts.commonNames(certificate.getSubjectX500Principal()));
          case "subject_alternative_name" ->
              CertificateParts.alternativeName(certificate, type, index);
          default -> Optional.of(text(certificate.getSubjectX500Principal()));
        };
    return name.filter(text -> !text.isEmpty());
  }
}
