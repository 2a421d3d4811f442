package dev.warren.internal.auth;

import dev.warren.internal.tls.Tls;
import dev.warren.internal.tls.TlsSettings;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import javax.net.ssl.SSLContext;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.io.pem.PemObjectGenerator;

/** A certificate authority whose files are in a folder. */
public final class AuthorityFixture {
  /** A certificate, its key, and their files. */
  public record Issued(
      X509Certificate certificate, KeyPair keys, Path certificateFile, Path keyFile) {}

  private final Path folder;
  private final Issued own;

  public AuthorityFixture(Path folder, String name) throws Exception {
    this(folder, name, null);
  }

  /** With a parent, it is an intermediate one. */
  public AuthorityFixture(Path folder, String name, AuthorityFixture parent) throws Exception {
    this.folder = folder;
    own = sign(name, "CN=" + name, newKeys("EC"), parent == null ? null : parent.own, true);
  }

  public Path file() {
    return own.certificateFile();
  }

  public static KeyPair newKeys(String algorithm) throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
    if (algorithm.equals("EC")) {
      generator.initialize(new ECGenParameterSpec("secp256r1"));
    } else {
      generator.initialize(2048);
    }
    return generator.generateKeyPair();
  }

  public Issued issue(String file, String subject, GeneralName... names) throws Exception {
    return issue(file, subject, newKeys("EC"), names);
  }

  public Issued issue(String file, String subject, KeyPair keys, GeneralName... names)
      throws Exception {
    return sign(file, subject, keys, own, false, names);
  }

  /** For 127.0.0.1. */
  public Issued server(String file) throws Exception {
    return issue(file, "CN=" + file, new GeneralName(GeneralName.iPAddress, "127.0.0.1"));
  }

  private Issued sign(
      String file, String subject, KeyPair keys, Issued by, boolean signs, GeneralName... names)
      throws Exception {
    var name = new X500Principal(subject);
    var draft =
        new JcaX509v3CertificateBuilder(
            by == null ? name : by.certificate().getSubjectX500Principal(),
            new BigInteger(64, new SecureRandom()),
            days(-1),
            days(1),
            name,
            keys.getPublic());
    draft.addExtension(Extension.basicConstraints, true, new BasicConstraints(signs));
    if (names.length > 0) {
      draft.addExtension(Extension.subjectAlternativeName, false, new GeneralNames(names));
    }
    X509Certificate certificate =
        new JcaX509CertificateConverter()
            .getCertificate(draft.build(signer(by == null ? keys : by.keys())));
    return new Issued(
        certificate,
        keys,
        write(file + ".pem", certificate),
        write(file + ".key", new JcaPKCS8Generator(keys.getPrivate(), null)));
  }

  public Path revoke(String file, Issued... revoked) throws Exception {
    var list =
        new X509v2CRLBuilder(
                X500Name.getInstance(own.certificate().getSubjectX500Principal().getEncoded()),
                days(-1))
            .setNextUpdate(days(1));
    for (Issued each : revoked) {
      list.addCRLEntry(each.certificate().getSerialNumber(), days(-1), CRLReason.keyCompromise);
    }
    return write(file, list.build(signer(own.keys())));
  }

  /** Replaces the file in one step. */
  public Path write(String file, Object... contents) throws IOException {
    Path partial = folder.resolve(file + ".partial");
    try (var out = new JcaPEMWriter(Files.newBufferedWriter(partial))) {
      for (Object each : contents) {
        if (each instanceof PemObjectGenerator generator) {
          out.writeObject(generator);
        } else {
          out.writeObject(each);
        }
      }
    }
    return Files.move(partial, folder.resolve(file), StandardCopyOption.REPLACE_EXISTING);
  }

  /** Trusts this authority, and shows that certificate, if any. */
  public TlsSettings settings(Issued shown) {
    return TlsSettings.ofClient(
        "test",
        file(),
        shown == null ? null : shown.certificateFile(),
        shown == null ? null : shown.keyFile(),
        null);
  }

  public SSLContext context(Issued shown) {
    return new Tls(settings(shown)).context();
  }

  private static ContentSigner signer(KeyPair keys) throws Exception {
    return new JcaContentSignerBuilder("SHA256withECDSA").build(keys.getPrivate());
  }

  private static Date days(int fromNow) {
    return Date.from(Instant.now().plus(Duration.ofDays(fromNow)));
  }
}
