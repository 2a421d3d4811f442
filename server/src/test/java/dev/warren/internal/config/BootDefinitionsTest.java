package dev.warren.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BootDefinitionsTest {
  private static final String STORE_PASSWORD = "test-only";

  @TempDir static Path dir;
  private static HttpsServer server;
  private static Path authority;

  @BeforeAll
  static void startServer() throws Exception {
    Path file = dir.resolve("server.p12");
    List<String> keytool =
        new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
    keytool.addAll(
        List.of("-genkeypair -alias a -keyalg EC -dname CN=test -ext san=ip:127.0.0.1".split(" ")));
    keytool.addAll(List.of("-storepass", STORE_PASSWORD, "-keystore", file.toString()));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    KeyStore store = KeyStore.getInstance(file.toFile(), STORE_PASSWORD.toCharArray());
    String certificate =
        Base64.getMimeEncoder().encodeToString(store.getCertificate("a").getEncoded());
    authority =
        Files.writeString(
            dir.resolve("ca.pem"),
            "-----BEGIN CERTIFICATE-----\n" + certificate + "\n-----END CERTIFICATE-----\n");
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, STORE_PASSWORD.toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), null, null);
    server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.createContext(
        "/defs",
        exchange -> {
          String expected =
              "Basic " + Base64.getEncoder().encodeToString("u:hunter2".getBytes(UTF_8));
          boolean allowed = expected.equals(exchange.getRequestHeaders().getFirst("Authorization"));
          exchange.sendResponseHeaders(allowed ? 200 : 401, 0);
          exchange.getResponseBody().write("{\"queues\":[]}".getBytes(UTF_8));
          exchange.close();
        });
    server.start();
  }

  @AfterAll
  static void stopServer() {
    server.stop(0);
  }

  private static Configuration https(String password, boolean trusted) {
    Map<String, String> settings = new HashMap<>();
    settings.put("definitions.import_backend", "https");
    settings.put("definitions.tls.versions.1", "tlsv1.2");
    settings.put(
        "definitions.https.url",
        "https://u:"
            + password
            + "@127.0.0.1:"
            + server.getAddress().getPort()
            + "/defs?t=hunter2");
    if (trusted) {
      settings.put("definitions.tls.cacertfile", authority.toString());
    }
    return Configuration.of(settings);
  }

  @Test
  void fetchesFromATrustedServer() {
    BootDefinitions.Document document = BootDefinitions.read(https("hunter2", true)).get(0);
    assertThat(document.content()).asString(UTF_8).isEqualTo("{\"queues\":[]}");
    assertThat(document.name()).endsWith("/defs").doesNotContain("hunter2");
  }

  @Test
  void refusesAnUntrustedServerAnErrorAndAnOversizedBody() {
    assertThatThrownBy(() -> BootDefinitions.read(https("hunter2", false)))
        .hasMessageContaining("certification path")
        .hasMessageNotContaining("hunter2");
    assertThatThrownBy(() -> BootDefinitions.read(https("other", true)))
        .hasMessageEndingWith("answered 401");
    assertThatThrownBy(() -> BootDefinitions.read(https("hunter2", true), 5))
        .hasMessageContaining("limit of 5 bytes");
  }

  @Test
  void readsAFoldersJsonFilesInOrderWithinOneBound(@TempDir Path folder) throws IOException {
    for (String name : List.of("b.json", "a.json", "notes.txt", ".a.json")) {
      Files.writeString(folder.resolve(name), name);
    }
    Configuration config = Configuration.of(Map.of("load_definitions", folder.toString()));
    assertThat(BootDefinitions.read(config))
        .extracting(document -> new String(document.content(), UTF_8))
        .containsExactly("a.json", "b.json");
    assertThatThrownBy(() -> BootDefinitions.read(config, 10)).hasMessageContaining("b.json");
    assertThat(BootDefinitions.read(Configuration.of(Map.of()))).isEmpty();
  }
}
