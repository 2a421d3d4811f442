package dev.warren.internal.auth.oauth;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.KeyType;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.OctetSequenceKey;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.jwk.source.RateLimitReachedException;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.JSONObjectUtils;
import com.nimbusds.jose.util.Resource;
import dev.warren.internal.auth.http.WebClient;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.internal.tls.Reloaded;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.URI;
import java.nio.file.Files;
import java.text.ParseException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One provider's keys: those in files, and those that it publishes. Its methods may block. */
final class SigningKeys {
  static final Duration FETCH_TIMEOUT = Duration.ofSeconds(5);

  private static final Logger LOG = LoggerFactory.getLogger(SigningKeys.class);
  private static final int DOCUMENT_BYTES_MAX = 1 << 20;
  private static final int SECRET_BITS_MIN = 256;
  private static final Duration KEPT = Duration.ofMinutes(5);
  private static final Duration KEPT_IN_OUTAGE = Duration.ofHours(12);

  /** Made-up key ids cause at most two fetches in this time. */
  private static final Duration FETCH_INTERVAL = Duration.ofSeconds(5);

  private final Map<String, Reloaded<JWK>> files;
  private final @Nullable JWKSource<SecurityContext> published;
  private volatile @Nullable String lastFault;

  SigningKeys(OAuthSettings.Provider provider) {
    files = configured(provider);
    URI address = provider.jwks() != null ? provider.jwks() : provider.discovery();
    if (address == null) {
      published = null;
      return;
    }
    var client = new WebClient(provider.tls(), FETCH_TIMEOUT, FETCH_TIMEOUT, DOCUMENT_BYTES_MAX);
    try {
      published =
          JWKSourceBuilder.create(
                  address.toURL(), unused -> fetch(client, address, provider.jwks() == null))
              .cache(KEPT.toMillis(), 2 * FETCH_TIMEOUT.toMillis())
              .refreshAheadCache(false)
              .rateLimited(FETCH_INTERVAL.toMillis())
              .outageTolerant(KEPT_IN_OUTAGE.toMillis())
              .build();
    } catch (MalformedURLException e) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT, WebClient.describe(address) + " is not a URL", e);
    }
  }

  static Map<String, Reloaded<JWK>> configured(OAuthSettings.Provider provider) {
    Map<String, Reloaded<JWK>> keys = new HashMap<>();
    provider
        .keyFiles()
        .forEach(
            (id, file) ->
                keys.put(
                    id,
                    new Reloaded<>(
                        "the signing key " + UserText.quote(id),
                        List.of(file),
                        () -> read(Files.readString(file)))));
    provider
        .keyTexts()
        .forEach(
            (id, text) ->
                keys.put(
                    id,
                    new Reloaded<>(
                        "the signing key " + UserText.quote(id), List.of(), () -> read(text))));
    return keys;
  }

  private static JWK read(String text) throws IOException {
    try {
      JWK key =
          text.strip().startsWith("{")
              ? readJson(JSONObjectUtils.parse(text))
              : JWK.parseFromPEMEncodedObjects(text);
      if (key.getKeyType().equals(KeyType.OKP)) {
        throw new IOException("it is an EdDSA key, and Warren takes RSA, EC and shared ones");
      }
      if (key.getKeyType().equals(KeyType.OCT) && key.size() < SECRET_BITS_MIN) {
        throw new IOException("a shared key needs at least " + SECRET_BITS_MIN + " bits");
      }
      return key;
    } catch (ParseException | JOSEException | RuntimeException e) {
      throw new IOException("it is no RSA or EC key or certificate as PEM, and no JSON Web Key", e);
    }
  }

  /** UAA writes a key as its "value". */
  private static JWK readJson(Map<String, Object> key) throws ParseException, JOSEException {
    if (key.get("value") instanceof String value) {
      return "MAC".equals(key.get("kty"))
          ? new OctetSequenceKey.Builder(value.getBytes(UTF_8)).build()
          : JWK.parseFromPEMEncodedObjects(value);
    }
    return JWK.parse(key);
  }

  private Resource fetch(WebClient client, URI address, boolean discovers) throws IOException {
    try {
      var keys =
          new Resource(
              client.get(discovers ? discover(client, address) : address, Map.of()),
              "application/json");
      lastFault = null;
      return keys;
    } catch (IOException e) {
      lastFault = Futures.describe(e);
      LOG.warn("Cannot fetch signing keys: {}", UserText.escape(Futures.describe(e)));
      throw e;
    }
  }

  private static URI discover(WebClient client, URI metadata) throws IOException {
    URI keys;
    try {
      keys =
          JSONObjectUtils.getURI(JSONObjectUtils.parse(client.get(metadata, Map.of())), "jwks_uri");
    } catch (ParseException e) {
      keys = null;
    }
    if (keys == null
        || keys.getHost() == null
        || !("https".equals(keys.getScheme()) || metadata.getScheme().equals(keys.getScheme()))) {
      throw new IOException(WebClient.describe(metadata) + ": its reply has no https jwks_uri");
    }
    return keys;
  }

  /**
   * With no id, any key that is published, or the only file. An unknown id makes it fetch the keys
   * again.
   */
  List<JWK> find(@Nullable String id) throws IOException {
    Reloaded<JWK> file =
        id != null
            ? files.get(id)
            : files.size() == 1 && published == null ? files.values().iterator().next() : null;
    if (file != null) {
      return List.of(file.get());
    } else if (published == null) {
      return List.of();
    }
    try {
      return published.get(
          new JWKSelector(
              new JWKMatcher.Builder().keyID(id).keyUses(KeyUse.SIGNATURE, null).build()),
          null);
    } catch (KeySourceException e) {
      String fault = lastFault;
      if (fault == null && e instanceof RateLimitReachedException) {
        return List.of();
      }
      throw new IOException(
          "cannot fetch the signing keys: " + (fault != null ? fault : Futures.describe(e)), e);
    }
  }
}
