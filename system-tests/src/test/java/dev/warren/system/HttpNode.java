package dev.warren.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Node;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A node in this JVM, and plain HTTP requests to it. A user's password is its name. */
final class HttpNode implements AutoCloseable {
  record Answer(HttpResponse<String> response) {
    Answer expect(int status) {
      assertThat(response.statusCode())
          .as("%s %s", response.request(), response.body())
          .isEqualTo(status);
      return this;
    }

    JsonNode json() throws IOException {
      return new ObjectMapper().readTree(response.body());
    }

    String header(String name) {
      return response.headers().firstValue(name).orElse("");
    }
  }

  final Node node;
  private String scheme = "http://";
  private HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  HttpNode(Path data, Map<String, String> more) {
    Map<String, String> settings = new HashMap<>(more);
    settings.putAll(
        Map.of(
            "data_dir",
            data.toString(),
            "listeners.tcp.1",
            "0",
            "admin.listener",
            "0",
            "cluster.listener",
            "0"));
    node = Node.start(Configuration.of(settings));
    node.ready().join();
  }

  String url() {
    return scheme + node.httpAddress();
  }

  /** Speaks TLS from now on. */
  void trust(Path authority) throws Exception {
    KeyStore trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    try (InputStream in = Files.newInputStream(authority)) {
      trusted.setCertificateEntry(
          "ca", CertificateFactory.getInstance("X.509").generateCertificate(in));
    }
    var managers = TrustManagerFactory.getInstance("PKIX");
    managers.init(trusted);
    var context = SSLContext.getInstance("TLS");
    context.init(null, managers.getTrustManagers(), null);
    client = HttpClient.newBuilder().sslContext(context).build();
    scheme = "https://";
  }

  Answer get(String path) throws Exception {
    return send("guest", "GET", path, "");
  }

  /** An empty user sends no credentials. Single quotes in the body stand for double ones. */
  Answer send(String user, String method, String path, String body, String... headers)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url() + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')));
    if (!user.isEmpty()) {
      request.header(
          "authorization",
          "Basic " + Base64.getEncoder().encodeToString((user + ":" + user).getBytes(UTF_8)));
    }
    return new Answer(
        client.send(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString()));
  }

  @Override
  public void close() {
    node.close();
  }
}
