package dev.warren.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;

class HttpWithoutMajorityTest {
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private int status(TestNode node, String credentials, String path) throws Exception {
    String basic = "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
    return client
        .send(
            HttpRequest.newBuilder(URI.create(node.httpUrl() + "/api/" + path))
                .header("authorization", basic)
                .build(),
            HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }

  @Test
  void aNodeAloneAnswersWhatItCan() throws Exception {
    try (TestCluster cluster = TestCluster.builder().nodes(2).build()) {
      TestNode node = cluster.node(2).start();
      assertThat(status(node, "guest:guest", "whoami")).as("before it has users").isEqualTo(503);

      cluster.node(1).start();
      cluster.awaitServing();
      assertThat(status(node, "guest:wrong", "whoami")).isEqualTo(401);

      cluster.node(1).kill();
      for (String path : List.of("overview", "nodes", "whoami", "connections")) {
        assertThat(status(node, "guest:guest", path)).as(path).isEqualTo(200);
      }
      for (String path :
          List.of(
              "vhosts/%2F",
              "users/guest",
              "permissions",
              "exchanges",
              "exchanges/%2F/amq.topic",
              "queues",
              "bindings",
              "policies",
              "parameters",
              "feature-flags",
              "definitions")) {
        assertThat(status(node, "guest:guest", path + "?local=true")).as(path).isEqualTo(200);
      }
    }
  }
}
