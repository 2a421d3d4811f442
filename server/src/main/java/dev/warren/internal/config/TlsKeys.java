package dev.warren.internal.config;

import static dev.warren.internal.config.Types.BOOLEAN;
import static dev.warren.internal.config.Types.PEM_FILE;
import static dev.warren.internal.config.Types.oneOf;
import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.internal.tls.Tls;
import dev.warren.internal.tls.TlsSettings;
import dev.warren.internal.tls.TlsSettings.Revocation;
import dev.warren.model.WarrenException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One family of TLS keys: a listener's, or a client's. */
final class TlsKeys {
  private static final int DEPTH = 10;

  final Key<Map<String, Path>> authorities;
  final Key<Map<String, Path>> certificate;
  final Key<Map<String, String>> verify;

  private final List<String> prefixes;
  private final boolean listens;
  private final Consumer<Key<?>> register;
  private final Key<Map<String, Path>> key;
  private final Key<Map<String, String>> password;
  private final @Nullable Key<Map<String, Boolean>> requiresPeer;
  private final Key<Map<String, Integer>> depth;
  private final Key<Map<String, String>> revocation;
  private final Key<Map<String, Path>> revocationLists;
  private final Key<Map<String, String>> versions;
  private final Key<Map<String, String>> ciphers;

  /** A second prefix has an N, for an owner's own values. */
  TlsKeys(Consumer<Key<?>> register, boolean listens, String... prefixes) {
    this.register = register;
    this.listens = listens;
    this.prefixes = List.of(prefixes);
    authorities =
        key(
                "cacertfile",
                "The authorities that sign clients' certificates.",
                "The authorities to trust, in place of the JVM's.")
            .map(PEM_FILE);
    certificate =
        key("certfile", "The node's certificate chain.", "A certificate to show the server.")
            .map(PEM_FILE);
    key =
        key("keyfile", "Its private key, unless that is in the same file.", "Its key.")
            .map(PEM_FILE);
    password =
        key("password", "Decrypts the key.", "Decrypts that key.").secret().map(Types.PASSWORD);
    Key.Declaration verification =
        key(
            "verify",
            "Whether clients are asked for a certificate. Not by default.",
            "Whether the server's certificate and name are checked. They are by default.");
    this.prefixes.stream()
        .filter(prefix -> prefix.endsWith(".https"))
        .forEach(prefix -> verification.alias(prefix + ".peer_verification"));
    verify = verification.map(oneOf("verify_peer", "verify_none"));
    requiresPeer =
        listens
            ? key(
                    "fail_if_no_peer_cert",
                    "With `verify_peer`, whether a client must have a certificate. It must by default.",
                    "")
                .map(BOOLEAN)
            : null;
    depth =
        key(
                "depth",
                "The most intermediate authorities in a chain; 10 by default.",
                "As for `ssl_options`.")
            .map(Types.integer(0, 255));
    revocation =
        key(
                "crl_check",
                "Checks revocation lists for all of a chain, for the peer alone, or where one can be had.",
                "As for `ssl_options`.")
            .map(oneOf("false", "true", "peer", "best_effort"));
    revocationLists =
        key(
                "crlfile",
                "Revocation lists, beside those that certificates point to.",
                "As for `ssl_options`.")
            .map(PEM_FILE);
    versions =
        key(
                "versions.N",
                "The versions to offer. Only 1.2 and 1.3 ever are.",
                "As for `ssl_options`.")
            .map(oneOf("TLSv1.3", "TLSv1.2", "TLSv1.1", "TLSv1"));
    ciphers =
        key(
                "ciphers.N",
                "The cipher suites, best first, by their IANA or OpenSSL names.",
                "As for `ssl_options`.")
            .map(Types.NAME);
  }

  private Key.Declaration key(String name, String ofListener, String ofClient) {
    var declaration =
        new Key.Declaration(
            register, prefixes.get(0) + "." + name, listens ? ofListener : ofClient);
    prefixes.stream().skip(1).forEach(prefix -> declaration.alias(prefix + "." + name));
    return declaration;
  }

  TlsSettings settings(Configuration config, String owner) {
    return new TlsSettings(
        owner.isEmpty() ? prefixes.get(0) : prefixes.get(1).replace(".N.", "." + owner + "."),
        config.get(authorities).get(owner),
        config.get(certificate).get(owner),
        config.get(key).get(owner),
        config.get(password).get(owner),
        config
            .get(verify)
            .getOrDefault(owner, listens ? "verify_none" : "verify_peer")
            .equals("verify_peer"),
        requiresPeer == null || config.get(requiresPeer).getOrDefault(owner, true),
        config.get(depth).getOrDefault(owner, DEPTH),
        switch (config.get(revocation).getOrDefault(owner, "false")) {
          case "true" -> Revocation.ALL;
          case "peer" -> Revocation.PEER;
          case "best_effort" -> Revocation.BEST_EFFORT;
          default -> Revocation.NONE;
        },
        config.get(revocationLists).get(owner),
        Slots.list(config.get(versions), owner).stream()
            .filter(TlsKeys::isCurrent)
            .distinct()
            .toList(),
        Slots.list(config.get(ciphers), owner));
  }

  private static boolean isCurrent(String version) {
    return version.matches("TLSv1\\.[23]");
  }

  /** For a family that is in use. It reads the files. */
  void judge(ConfigCheck check, Configuration config, String owner) {
    List<Key<?>> files = List.of(certificate, key, authorities, revocationLists, ciphers);
    if (files.stream().anyMatch(check::isWrong) || check.isWrong(password)) {
      return;
    }
    TlsSettings settings = settings(config, owner);
    judgeChoices(check, settings, Slots.list(config.get(versions), owner));
    if (settings.certificate() == null && settings.key() != null) {
      check.overrule(key, Finding.Verdict.WRONG, "it needs " + certificate);
    }
    if (settings.revocation() == Revocation.NONE) {
      check.overrule(
          revocationLists,
          Finding.Verdict.WRONG,
          "it needs " + revocation + ", or revoked certificates would pass");
    }
    judgeVerification(check, settings);
    try {
      Tls unused = new Tls(settings);
    } catch (WarrenException unusable) {
      String reason = Futures.describe(unusable);
      Key<?> culprit =
          reason.contains("the certificate and key")
              ? certificate
              : reason.endsWith(".ciphers")
                  ? ciphers
                  : check.isSet(authorities) ? authorities : revocationLists;
      check.overrule(culprit, Finding.Verdict.WRONG, reason);
    }
  }

  private void judgeChoices(ConfigCheck check, TlsSettings settings, List<String> written) {
    if (settings.versions().isEmpty() && !written.isEmpty()) {
      check.overrule(versions, Finding.Verdict.WRONG, "Warren has only TLS 1.2 and 1.3");
    } else if (!written.stream().allMatch(TlsKeys::isCurrent)) {
      check.warn(versions, "versions before TLS 1.2 are not offered");
    }
    List<String> unknown =
        settings.ciphers().stream().filter(name -> Tls.cipherNamed(name).isEmpty()).toList();
    if (!unknown.isEmpty()) {
      check.warn(ciphers, "this JVM lacks " + UserText.quote(String.join(", ", unknown)));
    }
  }

  private void judgeVerification(ConfigCheck check, TlsSettings settings) {
    if (listens && settings.verifiesPeer() && settings.authorities() == null) {
      check.overrule(verify, Finding.Verdict.WRONG, "it needs " + authorities);
    } else if (listens && !settings.verifiesPeer()) {
      if (settings.requiresPeer()) {
        check.overrule(
            requireNonNull(requiresPeer),
            Finding.Verdict.IGNORED,
            "it needs " + verify + " = verify_peer");
      }
      Stream.of(depth, revocation)
          .forEach(
              each ->
                  check.overrule(
                      each, Finding.Verdict.IGNORED, "it needs " + verify + " = verify_peer"));
    } else if (!settings.verifiesPeer()) {
      check.warn(verify, "whoever intercepts the connection can pose as the server");
    }
  }
}
