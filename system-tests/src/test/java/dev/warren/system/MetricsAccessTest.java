package dev.warren.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.auth.AuthorityFixture;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Node;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An embedded node whose metrics have a path of their own, TLS and logins. */
class MetricsAccessTest {
  private static String basic(String pair) {
    return "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
  }

  @Test
  void onlyAMonitoringUserReadsThem(@TempDir Path folder) throws Exception {
    var authority = new AuthorityFixture(folder, "ca");
    AuthorityFixture.Issued own = authority.server("node");
    Map<String, String> settings =
        new HashMap<>(
            Map.of(
                "data_dir",
                folder.resolve("data").toString(),
                "cluster_name",
                "shop",
                "prometheus.ssl.certfile",
                own.certificateFile().toString(),
                "prometheus.ssl.keyfile",
                own.keyFile().toString(),
                "prometheus.path",
                "/api/metrics",
                "prometheus.return_per_object_metrics",
                "true",
                "prometheus.authentication.enabled",
                "true"));
    List.of(
            "listeners.tcp.1",
            "admin.listener",
            "cluster.listener",
            "prometheus.tcp.port",
            "prometheus.ssl.port")
        .forEach(key -> settings.put(key, "0"));
    try (Node node = Node.start(Configuration.of(settings))) {
      node.ready().join();
      Function<String, Cli> cli =
          line -> Cli.alone("", List.of(("-n " + node.adminAddress() + " " + line).split(" ", -1)));
      Stream.of("add_user app pw", "set_user_tags app management", "declare_queue q", "get q")
          .forEach(line -> cli.apply(line).succeeded());
      String url = "http://" + node.metricsListeners().get(0).address() + "/api/metrics";

      assertThat(Scrape.fetch(url).headers().firstValue("www-authenticate")).isPresent();
      assertThat(Scrape.fetch(url + "/detailed").statusCode()).isEqualTo(401);
      assertThat(Scrape.fetch(url, "authorization", basic("app:pw")).statusCode()).isEqualTo(401);
      cli.apply("set_user_tags app monitoring").succeeded();
      Scrape scrape = Scrape.of(url, "authorization", basic("app:pw"));
      assertThat(scrape.series())
          .containsEntry("rabbitmq_queue_messages{vhost=\"/\",queue=\"q\"}", 0.0);
      assertThat(scrape.sum("rabbitmq_global_messages_get_empty_total")).isEqualTo(1);
      assertThat(scrape.named("rabbitmq_identity_info").get(0))
          .contains("rabbitmq_cluster=\"shop\"");

      HttpRequest secure =
          HttpRequest.newBuilder(
                  URI.create(
                      "https://" + node.metricsListeners().get(1).address() + "/api/metrics"))
              .header("authorization", basic("app:pw"))
              .build();
      assertThat(
              HttpClient.newBuilder()
                  .sslContext(authority.context(null))
                  .build()
                  .send(secure, HttpResponse.BodyHandlers.ofString())
                  .body())
          .contains("\nrabbitmq_queues 1\n");
      assertThat(Scrape.fetch(url, "authorization", basic("app:wrong")).statusCode())
          .isEqualTo(401);
      assertThat(cli.apply("set_log_level debug").failedWith(65)).contains("embedded");
    }
  }
}
