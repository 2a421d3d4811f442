package dev.warren.internal.tls;

import java.io.IOException;
import java.net.InetAddress;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.OtherName;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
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
          case "common_name" -> Optional.of(commonNames(certificate.getSubjectX500Principal()));
          case "subject_alternative_name" -> alternativeName(certificate);
          default -> Optional.of(text(certificate.getSubjectX500Principal()));
        };
    return name.filter(text -> !text.isEmpty());
  }

  private static String commonNames(X500Principal subject) {
    return Stream.of(X500Name.getInstance(subject.getEncoded()).getRDNs())
        .flatMap(part -> Stream.of(part.getTypesAndValues()))
        .filter(attribute -> attribute.getType().equals(BCStyle.CN))
        .map(attribute -> attribute.getValue() instanceof ASN1String text ? text.getString() : "")
        .collect(Collectors.joining(","));
  }

  private Optional<String> alternativeName(X509Certificate certificate) {
    int tag =
        switch (type) {
          case "ip" -> GeneralName.iPAddress;
          case "email" -> GeneralName.rfc822Name;
          case "uri" -> GeneralName.uniformResourceIdentifier;
          case "other_name" -> GeneralName.otherName;
          default -> GeneralName.dNSName;
        };
    byte[] extension = certificate.getExtensionValue(Extension.subjectAlternativeName.getId());
    if (extension == null) {
      return Optional.empty();
    }
    try {
      Optional<GeneralName> found =
          Stream.of(
                  GeneralNames.getInstance(JcaX509ExtensionUtils.parseExtensionValue(extension))
                      .getNames())
              .filter(name -> name.getTagNo() == tag)
              .skip(index)
              .findFirst();
      if (found.isEmpty()) {
        return Optional.empty();
      }
      Object value =
          tag == GeneralName.otherName
              ? OtherName.getInstance(found.get().getName()).getValue()
              : found.get().getName();
      if (tag == GeneralName.iPAddress && value instanceof ASN1OctetString address) {
        return Optional.of(InetAddress.getByAddress(address.getOctets()).getHostAddress());
      }
      return value instanceof ASN1String text ? Optional.of(text.getString()) : Optional.empty();
    } catch (IOException | IllegalArgumentException | IllegalStateException malformed) {
      return Optional.empty();
    }
  }
}
