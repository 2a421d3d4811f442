package dev.warren.internal.auth.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.tls.Tls;
import dev.warren.internal.tls.TlsSettings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.ProtocolException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import javax.net.ssl.SSLException;

/** Blocking requests over pooled connections. No message holds a query, a password or a body. */
public final class WebClient {
  /** A server may close a pooled connection just as it is used. */
  private static final int RETRIES = 3;

  private final HttpClient client;
  private final Duration timeout;
  private final int bodyBytesMax;

  public WebClient(
      TlsSettings settings, Duration connectionTimeout, Duration requestTimeout, int bodyBytesMax) {
    var tls = new Tls(settings);
    client =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(connectionTimeout)
            .sslContext(tls.context())
            .sslParameters(tls.parameters())
            .build();
    timeout = requestTimeout;
    this.bodyBytesMax = bodyBytesMax;
  }

  /** An address as it may be logged. */
  public static String describe(URI address) {
    return address.getScheme()
        + "://"
        + address.getRawAuthority().replaceFirst(".*@", "")
        + address.getRawPath();
  }

  /** Form-encoded. */
  public static String encode(Map<String, String> parameters) {
    return parameters.entrySet().stream()
        .map(
            each ->
                URLEncoder.encode(each.getKey(), UTF_8)
                    + "="
                    + URLEncoder.encode(each.getValue(), UTF_8))
        .collect(Collectors.joining("&"));
  }

  /** The body of a reply with the status 200 or 201. */
  public String get(URI address, Map<String, String> parameters) throws IOException {
    String query =
        parameters.isEmpty()
            ? ""
            : (address.getRawQuery() == null ? "?" : "&") + encode(parameters);
    return send(address, HttpRequest.newBuilder(URI.create(address + query)));
  }

  public String post(URI address, Map<String, String> parameters) throws IOException {
    return send(
        address,
        HttpRequest.newBuilder(address)
            .header("Content-Type", "application/x-www-form-urlencoded")
            .POST(HttpRequest.BodyPublishers.ofString(encode(parameters))));
  }

  private String send(URI address, HttpRequest.Builder request) throws IOException {
    if (address.getUserInfo() != null) {
      request.header(
          "Authorization",
          "Basic " + Base64.getEncoder().encodeToString(address.getUserInfo().getBytes(UTF_8)));
    }
    Deadline deadline = Deadline.after(timeout);
    for (int attempt = 0; ; attempt++) {
      var body = new ByteArrayOutputStream();
      CompletableFuture<HttpResponse<Void>> reply =
          client.sendAsync(
              request.build(),
              HttpResponse.BodyHandlers.ofByteArrayConsumer(
                  chunk -> chunk.ifPresent(bytes -> append(body, bytes))));
      try {
        int status = reply.get(deadline.remaining().toNanos(), TimeUnit.NANOSECONDS).statusCode();
        if (status != 200 && status != 201) {
          throw failure(address, "it answered with the status " + status);
        }
        return body.toString(UTF_8);
      } catch (ExecutionException e) {
        Throwable cause = Futures.cause(e);
        if (attempt == RETRIES || !wasHungUpOn(cause)) {
          throw failure(address, explain(cause));
        }
      } catch (TimeoutException e) {
        throw failure(address, "no answer within " + timeout.toMillis() + " ms");
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException();
      } finally {
        reply.cancel(true);
      }
    }
  }

  private static boolean wasHungUpOn(Throwable cause) {
    return cause instanceof IOException
        && !(cause instanceof ConnectException
            || cause instanceof HttpTimeoutException
            || cause instanceof SSLException
            || cause instanceof ProtocolException);
  }

  private static String explain(Throwable cause) {
    if (cause instanceof ConnectException) {
      return "no connection could be made";
    }
    // Its message would quote the reply, which may repeat the request.
    return cause instanceof ProtocolException ? "its reply is not HTTP" : Futures.describe(cause);
  }

  private static IOException failure(URI address, String what) {
    return new IOException(describe(address) + ": " + what);
  }

  private void append(ByteArrayOutputStream body, byte[] bytes) {
    if (bytes.length > bodyBytesMax - body.size()) {
      throw new IllegalStateException("its reply is past the limit of " + bodyBytesMax + " bytes");
    }
    body.writeBytes(bytes);
  }
}
