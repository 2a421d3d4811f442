package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.common.PrivateFiles;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.UUID;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A private authority for one cluster, kept as PEM files in a folder. Keys are ECDSA on P-256. */
final class CertificateAuthority {
  static final String NAME = "ca";

  /** Certificates start in the past, for nodes whose clocks are behind. */
  private static final Duration BACKDATING = Duration.ofDays(1);

  private final Path folder;
  private final X509CertificateHolder certificate;
  private final PrivateKey key;

  private CertificateAuthority(Path folder, X509CertificateHolder certificate, PrivateKey key) {
    this.folder = folder;
    this.certificate = certificate;
    this.key = key;
  }

  static Path certificateOf(Path folder, String name) {
    return folder.resolve(name + ".pem");
  }

  static Path keyOf(Path folder, String name) {
    return folder.resolve(name + ".key");
  }

  static CertificateAuthority openOrCreate(Path folder, Duration validity) throws IOException {
    if (Files.exists(certificateOf(folder, NAME)) || Files.exists(keyOf(folder, NAME))) {
      return new CertificateAuthority(
          folder,
          read(certificateOf(folder, NAME), X509CertificateHolder.class),
          new JcaPEMKeyConverter().getPrivateKey(read(keyOf(folder, NAME), PrivateKeyInfo.class)));
    }
    DurableFiles.createFolders(folder);
    KeyPair keys = newKeys();
    // Unique, so that two clusters' authorities are never taken for each other.
    X500Name subject = subject("Warren cluster " + UUID.randomUUID());
    X509CertificateHolder certificate =
        sign(
            draft(subject, subject, keys.getPublic(), Instant.now().plus(validity))
                .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
                .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign)),
            keys.getPrivate());
    write(folder, NAME, certificate, keys.getPrivate());
    return new CertificateAuthority(folder, certificate, keys.getPrivate());
  }

  /**
   * Writes a node's certificate and key, and returns when they expire, which is no later than the
   * authority.
   */
  Instant issue(String node, Duration validity) throws IOException {
    Instant end =
        Collections.min(
            List.of(Instant.now().plus(validity), certificate.getNotAfter().toInstant()));
    if (end.isBefore(Instant.now())) {
      throw new CliException(
          ExitCode.BAD_DATA,
          certificateOf(folder, NAME) + " has expired",
          "Make a new authority in another folder.");
    }
    KeyPair keys = newKeys();
    X509CertificateHolder issued =
        sign(
            draft(certificate.getSubject(), subject(node), keys.getPublic(), end)
                .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
                .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
                .addExtension(
                    Extension.extendedKeyUsage,
                    false,
                    new ExtendedKeyUsage(
                        new KeyPurposeId[] {
                          KeyPurposeId.id_kp_serverAuth, KeyPurposeId.id_kp_clientAuth
                        })),
            key);
    write(folder, node, issued, keys.getPrivate());
    return issued.getNotAfter().toInstant();
  }

  private static X509v3CertificateBuilder draft(
      X500Name issuer, X500Name subject, PublicKey key, Instant end) {
    return new JcaX509v3CertificateBuilder(
        issuer,
        new BigInteger(127, new SecureRandom()),
        Date.from(Instant.now().minus(BACKDATING)),
        Date.from(end),
        subject,
        key);
  }

  private static X500Name subject(String commonName) {
    // X.509 allows a common name 64 characters.
    return new X500NameBuilder()
        .addRDN(BCStyle.CN, commonName.substring(0, Math.min(64, commonName.length())))
        .build();
  }

  private static X509CertificateHolder sign(X509v3CertificateBuilder draft, PrivateKey signer)
      throws IOException {
    try {
      return draft.build(new JcaContentSignerBuilder("SHA256withECDSA").build(signer));
    } catch (OperatorCreationException e) {
      throw new IOException("cannot sign with the authority's key, which must be an EC key", e);
    }
  }

  private static KeyPair newKeys() throws IOException {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(new ECGenParameterSpec("secp256r1"));
      return generator.generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IOException("this JVM cannot make P-256 keys", e);
    }
  }

  private static void write(
      Path folder, String name, X509CertificateHolder certificate, PrivateKey key)
      throws IOException {
    PrivateFiles.replace(
        keyOf(folder, name), out -> out.write(pem(new JcaPKCS8Generator(key, null))));
    DurableFiles.replace(certificateOf(folder, name), out -> out.write(pem(certificate)));
  }

  private static byte[] pem(Object content) throws IOException {
    StringWriter text = new StringWriter();
    try (JcaPEMWriter writer = new JcaPEMWriter(text)) {
      writer.writeObject(content);
    }
    return text.toString().getBytes(UTF_8);
  }

  private static <T> T read(Path file, Class<T> type) throws IOException {
    if (!Files.exists(file)) {
      throw new CliException(
          ExitCode.NO_INPUT, file + " is missing, and the authority needs both its files to sign");
    }
    try (PEMParser parser = new PEMParser(Files.newBufferedReader(file))) {
      Object content = parser.readObject();
      if (!type.isInstance(content)) {
        throw new CliException(
            ExitCode.BAD_DATA, file + " is not a file that make_cluster_certs wrote");
      }
      return type.cast(content);
    }
  }
}
