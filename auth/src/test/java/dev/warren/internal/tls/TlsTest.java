package dev.warren.internal.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.auth.AuthorityFixture;
import dev.warren.internal.auth.AuthorityFixture.Issued;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.OtherName;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.jcajce.JcaMiscPEMGenerator;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8EncryptorBuilder;
import org.bouncycastle.openssl.jcajce.JcePEMEncryptorBuilder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsTest {
  @TempDir Path folder;
  private AuthorityFixture authority;

  @BeforeEach
  void found() throws Exception {
    authority = new AuthorityFixture(folder, "ca");
  }

  private static String subjectShownBy(OwnCertificate own) {
    return own.getCertificateChain(own.chooseEngineServerAlias("EC", null, null))[0]
        .getSubjectX500Principal()
        .getName();
  }

  private PeerTrust trust(int depth, TlsSettings.Revocation revocation, Path lists) {
    return new PeerTrust(
        new TlsSettings(
            "test",
            authority.file(),
            null,
            null,
            null,
            true,
            true,
            depth,
            revocation,
            lists,
            List.of(),
            List.of()));
  }

  private static boolean passes(PeerTrust trust, X509Certificate... chain) {
    try {
      trust.resumeClientTrusted(chain, null);
      return true;
    } catch (CertificateException refused) {
      return false;
    }
  }

  @Test
  void keysAreReadInEveryFormThatOpenSslWrites() throws Exception {
    Issued rsa = authority.issue("rsa", "CN=rsa", AuthorityFixture.newKeys("RSA"));
    PrivateKey key = rsa.keys().getPrivate();
    var provider = new BouncyCastleProvider();
    char[] password = "hunter2".toCharArray();
    Path traditional = authority.write("1.key", key);
    Path encrypted =
        authority.write(
            "2.key",
            new JcaMiscPEMGenerator(
                key,
                new JcePEMEncryptorBuilder("AES-128-CBC").setProvider(provider).build(password)));
    Path modern =
        authority.write(
            "3.key",
            new JcaPKCS8Generator(
                key,
                new JceOpenSSLPKCS8EncryptorBuilder(JcaPKCS8Generator.AES_256_CBC)
                    .setProvider(provider)
                    .setPassword(password)
                    .build()));
    for (Path file :
        List.of(
            rsa.keyFile(),
            traditional,
            encrypted,
            modern,
            authority.write("both.pem", rsa.certificate(), key))) {
      assertThat(Pem.privateKey(file, "hunter2")).isEqualTo(key);
    }
    for (Path file : List.of(encrypted, modern)) {
      assertThatThrownBy(() -> Pem.privateKey(file, "wrong"))
          .hasMessageContaining("does not decrypt");
      assertThatThrownBy(() -> Pem.privateKey(file, null)).hasMessageContaining("no password");
    }
    assertThatThrownBy(() -> Pem.privateKey(rsa.certificateFile(), null))
        .hasMessageContaining("rsa.pem' holds no PEM private key");
  }

  @Test
  void aNewCertificateIsUsedOnceItsKeyIsThereToo() throws Exception {
    Issued old = authority.issue("node", "CN=old");
    var own = new OwnCertificate(authority.settings(old), old.certificateFile());
    Issued next = authority.issue("next", "CN=next");
    authority.write("node.pem", next.certificate());
    assertThat(subjectShownBy(own)).isEqualTo("CN=old");
    assertThatThrownBy(() -> new Tls(authority.settings(old)))
        .hasMessageContaining("key of another certificate");
    Files.copy(next.keyFile(), old.keyFile(), StandardCopyOption.REPLACE_EXISTING);
    assertThat(subjectShownBy(own)).isEqualTo("CN=next");
    Files.delete(old.keyFile());
    assertThat(subjectShownBy(own)).isEqualTo("CN=next");
  }

  @Test
  void aPeerNeedsTheAuthorityAChainWithinTheDepthAndNoRevocation() throws Exception {
    var intermediate = new AuthorityFixture(folder, "middle", authority);
    X509Certificate middle = Pem.certificates(intermediate.file()).get(0);
    X509Certificate far = intermediate.issue("far", "CN=far").certificate();
    Issued near = authority.issue("near", "CN=near");
    assertThat(passes(trust(1, TlsSettings.Revocation.NONE, null), far, middle)).isTrue();
    assertThat(passes(trust(0, TlsSettings.Revocation.NONE, null), far, middle)).isFalse();
    assertThat(
            passes(
                trust(1, TlsSettings.Revocation.NONE, null),
                new AuthorityFixture(folder, "other").issue("x", "CN=near").certificate()))
        .isFalse();
    assertThat(passes(trust(1, TlsSettings.Revocation.ALL, null), near.certificate())).isFalse();
    assertThat(passes(trust(1, TlsSettings.Revocation.BEST_EFFORT, null), near.certificate()))
        .isTrue();

    PeerTrust listed = trust(1, TlsSettings.Revocation.PEER, authority.revoke("crl.pem"));
    assertThat(passes(listed, near.certificate())).isTrue();
    authority.revoke("crl.pem", near);
    assertThat(passes(listed, near.certificate())).isFalse();
  }

  @Test
  void aUserIsNamedByAnyPartOfItsCertificate() throws Exception {
    X509Certificate certificate =
        authority
            .issue(
                "user",
                "EMAILADDRESS=a@example.com,CN=Smith\\, J,O=Shop",
                new GeneralName(GeneralName.dNSName, "one.example"),
                new GeneralName(GeneralName.iPAddress, "10.0.0.1"),
                new GeneralName(GeneralName.dNSName, "two.example"),
                new GeneralName(
                    GeneralName.otherName,
                    new OtherName(new ASN1ObjectIdentifier("1.2.3"), new DERUTF8String("other"))))
            .certificate();
    BiFunction<String, Integer, Optional<String>> alternative =
        (type, index) ->
            new CertificateNames("subject_alternative_name", type, index).userOf(certificate);
    assertThat(new CertificateNames("distinguished_name", "dns", 0).userOf(certificate))
        .contains("EMAILADDRESS=a@example.com,CN=Smith\\, J,O=Shop");
    assertThat(new CertificateNames("common_name", "dns", 0).userOf(certificate))
        .contains("Smith, J");
    assertThat(alternative.apply("dns", 1)).contains("two.example");
    assertThat(alternative.apply("ip", 0)).contains("10.0.0.1");
    assertThat(alternative.apply("other_name", 0)).contains("other");
    assertThat(alternative.apply("email", 0)).isEmpty();
  }

  @Test
  void ciphersGoByEitherName() {
    assertThat(Tls.cipherNamed("ECDHE-RSA-AES256-GCM-SHA384"))
        .contains("TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384");
    assertThat(Tls.cipherNamed("TLS_AES_128_GCM_SHA256")).isPresent();
    assertThat(Tls.cipherNamed("ROT13")).isEmpty();
  }
}
