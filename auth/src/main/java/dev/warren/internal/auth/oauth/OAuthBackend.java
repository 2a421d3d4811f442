package dev.warren.internal.auth.oauth;

import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.factories.DefaultJWSVerifierFactory;
import com.nimbusds.jose.jwk.AsymmetricJWK;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.SecretJWK;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.backend.Backend;
import dev.warren.internal.auth.backend.CallPool;
import dev.warren.internal.auth.http.WebClient;
import dev.warren.internal.common.UserText;
import java.io.IOException;
import java.net.URI;
import java.security.Key;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Verifies a JSON Web Token, and authorises by its scopes. No reason quotes the token. */
public final class OAuthBackend implements Backend {
  public static final String NAME = "oauth2";

  private static final int THREADS = 16;
  private static final int TOKEN_CHARS_MAX = 128 << 10;

  /** For an issuer whose clock is ahead. Expiry has no such allowance. */
  private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

  private record Rights(List<Scope> scopes, Map<String, String> claims, Instant expiry) {}

  private final OAuthSettings settings;
  private final Clock clock;
  private final Map<OAuthSettings.Provider, SigningKeys> keys = new HashMap<>();
  private final CallPool pool;

  public OAuthBackend(OAuthSettings settings, Clock clock) {
    this.settings = settings;
    this.clock = clock;
    settings.servers().forEach(server -> keys.computeIfAbsent(server.provider(), SigningKeys::new));
    pool = new CallPool(name(), THREADS);
  }

  /** Refuses with {@code INVALID_ARGUMENT} if a configured key is unusable. */
  public static void checkKeys(OAuthSettings.Provider provider) {
    var unused = SigningKeys.configured(provider);
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public boolean takesTokens() {
    return true;
  }

  @Override
  public boolean needsPassword() {
    return true;
  }

  @Override
  public CompletableFuture<Login> logIn(Credentials credentials, Duration timeout) {
    String token = credentials.password().orElse("").strip();
    if (token.length() > TOKEN_CHARS_MAX) {
      return CompletableFuture.completedFuture(
          Login.refuse("the token is longer than " + TOKEN_CHARS_MAX + " characters"));
    } else if (token.chars().filter(c -> c == '.').count() != 2) {
      return CompletableFuture.completedFuture(Login.refuse("the password is not a signed token"));
    }
    return pool.run(() -> verify(token), timeout);
  }

  private Login verify(String text) throws IOException {
    SignedJWT token;
    JWTClaimsSet claims;
    try {
      token = SignedJWT.parse(text);
      claims = token.getJWTClaimsSet();
    } catch (ParseException | RuntimeException e) {
      return Login.refuse("the password is not a signed token");
    }
    List<OAuthSettings.ResourceServer> named =
        settings.servers().stream()
            .filter(server -> claims.getAudience().contains(server.id()))
            .toList();
    List<OAuthSettings.ResourceServer> servers =
        named.isEmpty() && !settings.verifiesAudience() ? settings.servers() : named;
    if (servers.size() != 1) {
      return Login.refuse(
          "the token's audience "
              + UserText.quote(String.join(" ", claims.getAudience()))
              + " names "
              + (named.isEmpty() ? "no resource server" : "several resource servers"));
    }
    Optional<String> fault =
        faultInSignature(token, servers.get(0).provider())
            .or(() -> faultInIssuer(claims, servers.get(0).provider().issuer()))
            .or(() -> faultInTimes(claims));
    if (fault.isPresent()) {
      return Login.refuse(fault.get());
    }
    var read = new Claims(claims.getClaims(), servers.get(0));
    List<String> scopes = read.scopes();
    Instant expiry =
        claims.getExpirationTime() == null ? Instant.MAX : claims.getExpirationTime().toInstant();
    return Login.accept(
        new Identity(
            read.user(),
            scopes.stream()
                .filter(scope -> scope.startsWith("tag:"))
                .map(scope -> scope.substring("tag:".length()))
                .toList(),
            new Rights(
                scopes.stream().flatMap(scope -> Scope.read(scope).stream()).toList(),
                read.texts(),
                expiry)),
        "the token is valid for "
            + UserText.quote(servers.get(0).id())
            + (expiry.equals(Instant.MAX) ? "" : " until " + expiry));
  }

  private Optional<String> faultInSignature(SignedJWT token, OAuthSettings.Provider provider)
      throws IOException {
    JWSHeader header = token.getHeader();
    String algorithm = header.getAlgorithm().getName();
    if (!provider.algorithms().isEmpty() && !provider.algorithms().contains(algorithm)) {
      return Optional.of(
          "the token's algorithm " + UserText.quote(algorithm) + " is not among those permitted");
    }
    String id = header.getKeyID() != null ? header.getKeyID() : provider.defaultKey();
    List<JWK> candidates = requireNonNull(keys.get(provider)).find(id);
    if (candidates.isEmpty()) {
      return Optional.of(
          id == null
              ? "the token names no key, and there is no default_key"
              : "there is no signing key " + UserText.quote(id));
    }
    return candidates.stream().anyMatch(key -> isSignedBy(token, key))
        ? Optional.empty()
        : Optional.of(
            "the token's " + UserText.quote(algorithm) + " signature does not fit the key");
  }

  /** The key's own type decides, so that a public key is never taken for a shared secret. */
  private static boolean isSignedBy(SignedJWT token, JWK key) {
    try {
      Key material =
          key instanceof AsymmetricJWK pair ? pair.toPublicKey() : ((SecretJWK) key).toSecretKey();
      return token.verify(
          new DefaultJWSVerifierFactory().createJWSVerifier(token.getHeader(), material));
    } catch (JOSEException misfit) {
      return false;
    }
  }

  /** A last slash is passed over, since providers differ on it and nothing else hangs on it. */
  private static Optional<String> faultInIssuer(JWTClaimsSet claims, @Nullable URI wanted) {
    String named = Objects.requireNonNullElse(claims.getIssuer(), "");
    return wanted == null
            || named.replaceFirst("/\\z", "").equals(wanted.toString().replaceFirst("/\\z", ""))
        ? Optional.empty()
        : Optional.of(
            "the token's issuer "
                + UserText.quote(named)
                + " is not "
                + WebClient.describe(wanted));
  }

  private Optional<String> faultInTimes(JWTClaimsSet claims) {
    Instant now = clock.instant();
    if (claims.getExpirationTime() == null && settings.requiresExpiry()) {
      return Optional.of("the token has no exp, which auth_oauth2.require_exp asks for");
    } else if (claims.getExpirationTime() != null
        && !now.isBefore(claims.getExpirationTime().toInstant())) {
      return Optional.of("the token expired at " + claims.getExpirationTime().toInstant());
    } else if (claims.getNotBeforeTime() != null
        && now.plus(CLOCK_SKEW).isBefore(claims.getNotBeforeTime().toInstant())) {
      return Optional.of("the token is not valid before " + claims.getNotBeforeTime().toInstant());
    }
    return Optional.empty();
  }

  @Override
  public CompletableFuture<Verdict> check(
      Identity user, Question question, Credentials credentials) {
    return CompletableFuture.completedFuture(
        endOf(user).map(Verdict::denyOpenly).orElseGet(() -> byScopes(rightsOf(user), question)));
  }

  private static Verdict byScopes(Rights rights, Question question) {
    for (Scope scope : rights.scopes()) {
      if (scope.allows(question, rights.claims())) {
        return Verdict.of(true, () -> "the token has the scope " + UserText.quote(scope.text()));
      }
    }
    return Verdict.of(
        false,
        () ->
            rights.scopes().isEmpty()
                ? "the token has no permissions with the scope prefix"
                : "none of the token's scopes fits: "
                    + UserText.quote(
                        rights.scopes().stream()
                            .map(Scope::text)
                            .collect(Collectors.joining(" "))));
  }

  @Override
  public Optional<String> endOf(Identity user) {
    return clock.instant().isBefore(rightsOf(user).expiry())
        ? Optional.empty()
        : Optional.of("credential has expired");
  }

  @Override
  public boolean isOutdated(Identity user) {
    return endOf(user).isPresent();
  }

  private static Rights rightsOf(Identity user) {
    return (Rights) requireNonNull(user.detail());
  }

  @Override
  public void close() {
    pool.close();
  }
}
