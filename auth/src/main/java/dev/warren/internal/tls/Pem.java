package dev.warren.internal.tls;

import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.cert.X509CRLHolder;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.jcajce.JcaX509CRLConverter;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.bc.BcPEMDecryptorProvider;
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8DecryptorProviderBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.jspecify.annotations.Nullable;

/** Reads PEM files. Each failure names the file. */
public final class Pem {
  private static final long FILE_BYTES_MAX = 64 << 20;

  private Pem() {}

  /** What the file holds, as Bouncy Castle's objects. */
  public static List<Object> objects(Path file) throws IOException {
    List<Object> found = new ArrayList<>();
    try (PEMParser parser =
        new PEMParser(Files.newBufferedReader(file, StandardCharsets.ISO_8859_1))) {
      if (Files.size(file) > FILE_BYTES_MAX) {
        throw new IOException("it is past the limit of " + FILE_BYTES_MAX + " bytes");
      }
      for (Object next = parser.readObject(); next != null; next = parser.readObject()) {
        found.add(next);
      }
    } catch (IOException | RuntimeException e) {
      throw fault(
          file,
          e instanceof NoSuchFileException
              ? "does not exist"
              : "cannot be read as PEM: " + Futures.describe(e));
    }
    return found;
  }

  static List<X509Certificate> certificates(Path file)
      throws IOException, GeneralSecurityException {
    List<X509Certificate> found = new ArrayList<>();
    for (Object each : objects(file)) {
      if (each instanceof X509CertificateHolder holder) {
        found.add(new JcaX509CertificateConverter().getCertificate(holder));
      }
    }
    if (found.isEmpty()) {
      throw fault(file, "holds no PEM certificate");
    }
    return found;
  }

  static List<X509CRL> revocationLists(Path file) throws IOException, GeneralSecurityException {
    List<X509CRL> found = new ArrayList<>();
    for (Object each : objects(file)) {
      if (each instanceof X509CRLHolder holder) {
        found.add(new JcaX509CRLConverter().getCRL(holder));
      }
    }
    if (found.isEmpty()) {
      throw fault(file, "holds no PEM revocation list");
    }
    return found;
  }

  /** PKCS #1, PKCS #8 or SEC 1, encrypted or not. */
  static PrivateKey privateKey(Path file, @Nullable String password)
      throws IOException, GeneralSecurityException {
    for (Object each : objects(file)) {
      if (each instanceof PrivateKeyInfo info) {
        return convert(file, info);
      } else if (each instanceof PEMKeyPair pair) {
        return convert(file, pair.getPrivateKeyInfo());
      } else if (each instanceof PEMEncryptedKeyPair
          || each instanceof PKCS8EncryptedPrivateKeyInfo) {
        if (password == null) {
          throw fault(file, "holds an encrypted key, and no password is set");
        }
        return convert(file, decrypt(file, each, password.toCharArray()));
      }
    }
    throw fault(file, "holds no PEM private key");
  }

  private static PrivateKeyInfo decrypt(Path file, Object encrypted, char[] password)
      throws IOException {
    try {
      return encrypted instanceof PEMEncryptedKeyPair pair
          ? pair.decryptKeyPair(new BcPEMDecryptorProvider(password)).getPrivateKeyInfo()
          : ((PKCS8EncryptedPrivateKeyInfo) encrypted)
              .decryptPrivateKeyInfo(
                  new JceOpenSSLPKCS8DecryptorProviderBuilder()
                      .setProvider(new BouncyCastleProvider())
                      .build(password));
    } catch (IOException | OperatorCreationException | PKCSException | RuntimeException e) {
      throw fault(file, "holds a key that the password does not decrypt");
    }
  }

  private static PrivateKey convert(Path file, PrivateKeyInfo info)
      throws IOException, GeneralSecurityException {
    for (String algorithm : List.of("RSA", "EC", "EdDSA")) {
      try {
        return KeyFactory.getInstance(algorithm)
            .generatePrivate(new PKCS8EncodedKeySpec(info.getEncoded()));
      } catch (InvalidKeySpecException ofAnotherKind) {
        // The next may fit.
      }
    }
    throw fault(file, "holds a key that is not RSA, EC or EdDSA");
  }

  static IOException fault(Path file, String what) {
    return new IOException(UserText.quote(file.toString()) + " " + what);
  }
}
