package dev.warren.internal.tls;

import dev.warren.internal.common.Recent;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/** This side's certificate and key, as their files are at each handshake. */
final class OwnCertificate extends X509ExtendedKeyManager {
  /** A handshake that chose an alias finds its key, though the files change meanwhile. */
  private final Recent<String, Pair> byAlias = new Recent<>(4);

  private final TlsSettings settings;
  private final Path certificateFile;
  private final Path keyFile;
  private final Reloaded<Pair> current;

  private record Pair(String alias, List<X509Certificate> chain, PrivateKey key) {}

  OwnCertificate(TlsSettings settings, Path certificateFile) {
    this.settings = settings;
    this.certificateFile = certificateFile;
    keyFile = Objects.requireNonNullElse(settings.key(), certificateFile);
    current =
        new Reloaded<>(
            "the certificate and key of " + settings.prefix(),
            List.of(certificateFile, keyFile),
            this::load);
  }

  private Pair load() throws IOException, GeneralSecurityException {
    List<X509Certificate> chain = Pem.certificates(certificateFile);
    PrivateKey key = Pem.privateKey(keyFile, settings.password());
    if (!belongTogether(key, chain.get(0))) {
      throw Pem.fault(keyFile, "holds the key of another certificate");
    }
    if (settings.authorities() != null) {
      complete(chain, Pem.certificates(settings.authorities()));
    }
    var pair = new Pair(UUID.randomUUID().toString(), chain, key);
    byAlias.put(pair.alias(), pair);
    return pair;
  }

  /** As RabbitMQ does, adds the intermediate authorities that only the authorities' file has. */
  private static void complete(List<X509Certificate> chain, List<X509Certificate> authorities) {
    while (true) {
      Principal issuer = chain.get(chain.size() - 1).getIssuerX500Principal();
      Optional<X509Certificate> next =
          authorities.stream()
              .filter(
                  each ->
                      each.getSubjectX500Principal().equals(issuer)
                          && !PeerTrust.isRoot(each)
                          && !chain.contains(each))
              .findFirst();
      if (next.isEmpty()) {
        return;
      }
      chain.add(next.get());
    }
  }

  private static boolean belongTogether(PrivateKey key, X509Certificate certificate)
      throws GeneralSecurityException {
    if (!key.getAlgorithm().equals(certificate.getPublicKey().getAlgorithm())) {
      return false;
    }
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> "EdDSA";
            });
    signature.initSign(key);
    signature.update((byte) 1);
    byte[] signed = signature.sign();
    signature.initVerify(certificate.getPublicKey());
    signature.update((byte) 1);
    try {
      return signature.verify(signed);
    } catch (SignatureException ofAnotherLength) {
      return false;
    }
  }

  Optional<Instant> expiry() {
    return current.get().chain().stream()
        .map(each -> each.getNotAfter().toInstant())
        .min(Comparator.naturalOrder());
  }

  private @Nullable String aliasFor(String... keyTypes) {
    Pair pair = current.get();
    return List.of(keyTypes).contains(pair.key().getAlgorithm()) ? pair.alias() : null;
  }

  @Override
  public @Nullable String chooseEngineServerAlias(
      String keyType, Principal[] issuers, SSLEngine engine) {
    return aliasFor(keyType);
  }

  @Override
  public @Nullable String chooseEngineClientAlias(
      String[] keyTypes, Principal[] issuers, SSLEngine engine) {
    return aliasFor(keyTypes);
  }

  @Override
  public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
    return aliasFor(keyType);
  }

  @Override
  public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
    return aliasFor(keyTypes);
  }

  @Override
  public String[] getServerAliases(String keyType, Principal[] issuers) {
    return Stream.ofNullable(aliasFor(keyType)).toArray(String[]::new);
  }

  @Override
  public String[] getClientAliases(String keyType, Principal[] issuers) {
    return getServerAliases(keyType, issuers);
  }

  @Override
  public X509Certificate @Nullable [] getCertificateChain(String alias) {
    Pair pair = byAlias.get(alias);
    return pair == null ? null : pair.chain().toArray(X509Certificate[]::new);
  }

  @Override
  public @Nullable PrivateKey getPrivateKey(String alias) {
    Pair pair = byAlias.get(alias);
    return pair == null ? null : pair.key();
  }
}
