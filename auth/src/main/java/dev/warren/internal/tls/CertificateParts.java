package dev.warren.internal.tls;

import java.io.IOException;
import java.net.InetAddress;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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

/**
 * Reads names out of a certificate. Bouncy Castle is used only here, since checking its signed jar
 * would slow every start.
 */
final class CertificateParts {
  private CertificateParts() {}

  static String commonNames(X500Principal subject) {
    return Stream.of(X500Name.getInstance(subject.getEncoded()).getRDNs())
        .flatMap(part -> Stream.of(part.getTypesAndValues()))
        .filter(attribute -> attribute.getType().equals(BCStyle.CN))
        .map(attribute -> attribute.getValue() instanceof ASN1String text ? text.getString() : "")
        .collect(Collectors.joining(","));
  }

  static Optional<String> alternativeName(X509Certificate certificate, String type, int index) {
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
