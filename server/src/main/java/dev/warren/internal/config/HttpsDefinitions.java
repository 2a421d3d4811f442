package dev.warren.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManagerFactory;

/** Fetches {@code definitions.https.url}. Messages leave out its password and its query. */
final class HttpsDefinitions {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(15);
  static final Duration FETCH_TIMEOUT = Duration.ofMinutes(2);

  private final Configuration config;
  private final int bytesMax;
  private final URI url;
  private final String name;

  HttpsDefinitions(Configuration config, int bytesMax) {
    this.config = config;
    this.bytesMax = bytesMax;
    this.url = config.get(Keys.DEFINITIONS_URL).orElseThrow();
    this.name = "https://" + url.getRawAuthority().replaceFirst(".*@", "") + url.getRawPath();
  }

  BootDefinitions.Document fetch() {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    CompletableFuture<HttpResponse<Void>> response =
        client()
            .sendAsync(
                request(),
                HttpResponse.BodyHandlers.ofByteArrayConsumer(
                    chunk -> chunk.ifPresent(bytes -> append(body, bytes))));
    try {
      int status = response.get(FETCH_TIMEOUT.toSeconds(), TimeUnit.SECONDS).statusCode();
      if (status != 200) {
        throw failure("the server answered " + status);
      }
      return new BootDefinitions.Document(name, body.toByteArray());
    } catch (ExecutionException e) {
      throw failure(
          Futures.cause(e) instanceof ConnectException
              ? "no connection could be made"
              : Futures.describe(e));
    } catch (TimeoutException e) {
      throw failure("it took longer than " + FETCH_TIMEOUT.toSeconds() + " s");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure("interrupted");
    } finally {
      response.cancel(true);
    }
  }

  private void append(ByteArrayOutputStream body, byte[] bytes) {
    if (bytes.length > bytesMax - body.size()) {
      throw new BadValue("it is past the limit of " + bytesMax + " bytes");
    }
    body.writeBytes(bytes);
  }

  private HttpRequest request() {
    HttpRequest.Builder request = HttpRequest.newBuilder(url).header("Accept", "application/json");
    if (url.getUserInfo() != null) {
      String credentials = Base64.getEncoder().encodeToString(url.getUserInfo().getBytes(UTF_8));
      request.header("Authorization", "Basic " + credentials);
    }
    return request.build();
  }

  private HttpClient client() {
    HttpClient.Builder client =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(CONNECT_TIMEOUT)
            // A redirect could carry the password to another server.
            .followRedirects(
                url.getUserInfo() == null ? HttpClient.Redirect.NORMAL : HttpClient.Redirect.NEVER);
    config.get(Keys.DEFINITIONS_CACERTFILE).map(this::trusting).ifPresent(client::sslContext);
    List<String> versions = config.get(Keys.DEFINITIONS_TLS_VERSIONS);
    if (!versions.isEmpty()) {
      client.sslParameters(new SSLParameters(null, versions.toArray(String[]::new)));
    }
    return client.build();
  }

  private SSLContext trusting(Path authorities) {
    try (InputStream in = Files.newInputStream(authorities)) {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate authority :
          CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        store.setCertificateEntry("authority-" + store.size(), authority);
      }
      if (store.size() == 0) {
        throw new IOException("it is empty");
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (IOException | GeneralSecurityException e) {
      throw failure(
          Keys.DEFINITIONS_CACERTFILE + " has no usable certificates: " + Futures.describe(e));
    }
  }

  private WarrenException failure(String reason) {
    return new WarrenException(
        ErrorCode.UNAVAILABLE,
        "cannot fetch definitions from " + UserText.quote(name) + ": " + UserText.escape(reason));
  }
}
