package dev.warren.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.DefaultConsumer;
import com.rabbitmq.http.client.Client;
import com.rabbitmq.http.client.GetAckMode;
import com.rabbitmq.http.client.GetEncoding;
import com.rabbitmq.http.client.domain.BindingInfo;
import com.rabbitmq.http.client.domain.DeleteQueueParameters;
import com.rabbitmq.http.client.domain.ExchangeInfo;
import com.rabbitmq.http.client.domain.InboundMessage;
import com.rabbitmq.http.client.domain.OutboundMessage;
import com.rabbitmq.http.client.domain.PolicyInfo;
import com.rabbitmq.http.client.domain.QueryParameters;
import com.rabbitmq.http.client.domain.QueueInfo;
import com.rabbitmq.http.client.domain.TopicPermissions;
import com.rabbitmq.http.client.domain.UserInfo;
import com.rabbitmq.http.client.domain.UserPermissions;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** RabbitMQ's own Java client of the HTTP API, against one node. */
class HttpClientTest {
  @TempDir static Path folder;
  private static HttpNode http;
  private static Client client;

  @BeforeAll
  static void start() throws Exception {
    http = new HttpNode(folder, Map.of());
    client = new Client(URI.create(http.url() + "/api/").toURL(), "guest", "guest");
  }

  @AfterAll
  static void stop() {
    http.close();
  }

  private static void queue(String vhost, String name, Map<String, Object> arguments) {
    client.declareQueue(vhost, name, new QueueInfo(true, false, false, arguments));
  }

  private static boolean publish(String vhost, String exchange, String key, String body) {
    return client.publish(vhost, exchange, key, new OutboundMessage().payload(body));
  }

  @Test
  void describesTheClusterAndItsHealth() throws Exception {
    client.setClusterName("burrow");
    assertThat(client.getClusterName().getName()).isEqualTo("burrow");
    assertThat(client.getOverview().getRabbitMQVersion()).startsWith("4.0");
    assertThat(http.get("/api/overview").json().get("exchange_types").findValuesAsText("name"))
        .contains("topic");
    assertThat(client.whoAmI().getTags()).containsExactly("administrator");
    assertThat(client.getNode(client.getNodes().get(0).getName()).getMemoryLimit()).isPositive();
    assertThat(client.alivenessTest("/")).isTrue();
    assertThat(client.getFeatureFlags()).isNotEmpty();
    assertThat(client.getDeprecatedFeatures()).isNotEmpty();
    assertThat(client.getDeprecatedFeaturesInUse()).isEmpty();
    client.enableAllStableFeatureFlags();
    client.healthCheckClusterAlarms();
    client.healthCheckLocalAlarms();
    client.healthCheckVirtualHosts();
    client.healthCheckNodeIsQuorumCritical();
    client.healthCheckProtocolListener("amqp091");
    client.healthCheckPortListener(http.node.httpAddress().port());
    client.rebalanceQueueLeaders();
    assertThat(
            http.get("/api/health/checks/protocol-listener/mqtt")
                .expect(503)
                .json()
                .get("missing")
                .asText())
        .isEqualTo("mqtt");
  }

  @Test
  void managesVhostsUsersAndLimits() throws Exception {
    client.createVhost("a/b c+d", "sales", "eu", "new");
    assertThat(client.getVhost("a/b c+d").getTags()).containsExactly("eu", "new");
    assertThat(client.getPermissions("a/b c+d", "guest").getConfigure()).isEqualTo(".*");
    client.createUser("ann", "ann".toCharArray(), List.of("monitoring"));
    assertThat(client.getUsersWithoutPermissions())
        .extracting(UserInfo::getName)
        .containsExactly("ann");
    client.updatePermissions("a/b c+d", "ann", new UserPermissions("r", "w", "c"));
    client.updateTopicPermissions("a/b c+d", "ann", new TopicPermissions("amq.topic", "x", "y"));
    assertThat(client.getPermissionsOf("ann"))
        .singleElement()
        .returns("w", UserPermissions::getWrite);
    assertThat(client.getTopicPermissions("a/b c+d", "ann")).hasSize(1);
    client.limitMaxNumberOfQueues("a/b c+d", 3);
    client.limitUserMaxChannels("ann", 4);
    assertThat(client.getVhostLimits("a/b c+d").getMaxQueues()).isEqualTo(3);
    assertThat(client.getUserLimits("ann").getMaxChannels()).isEqualTo(4);
    assertThat(http.get("/api/parameters/vhost-limits").json().at("/0/value/max-queues").asInt())
        .isEqualTo(3);
    String ann = "{'password':'ann','tags':'monitoring','limits':{'max-connections':2}}";
    http.send("guest", "PUT", "/api/users/ann", ann).expect(204);
    assertThat(client.getUserLimits("ann").getMaxConnections()).isEqualTo(2);
    assertThat(client.getUserLimits("ann").getMaxChannels()).isEqualTo(4);
    http.send("ann", "GET", "/api/nodes", "").expect(200);
    assertThat(http.get("/api/users/ann").json().has("password_hash")).isFalse();

    client.enableVhostDeletionProtection("a/b c+d");
    assertThatThrownBy(() -> client.deleteVhost("a/b c+d")).hasMessageContaining("400");
    client.disableVhostDeletionProtection("a/b c+d");
    client.deleteVhost("a/b c+d");
    client.deleteUsers(List.of("ann", "nobody"));
    assertThat(client.getVhost("a/b c+d")).isNull();
    assertThat(client.getUser("ann")).isNull();
  }

  @Test
  void routesAndGetsMessages() {
    client.createVhost("shop");
    client.declareExchange("shop", "orders", new ExchangeInfo("topic", true, false));
    queue("shop", "dead", Map.of());
    queue("shop", "eu", Map.of("x-dead-letter-exchange", "", "x-dead-letter-routing-key", "dead"));
    client.bindQueue("shop", "eu", "orders", "eu.#");
    assertThat(publish("shop", "orders", "us.1", "lost")).isFalse();
    assertThat(
            client.publish(
                "shop",
                "orders",
                "eu.1",
                new OutboundMessage()
                    .payload("grüß")
                    .properties(Map.of("timestamp", 5, "headers", Map.of("n", 1)))))
        .isTrue();
    assertThat(publish("shop", "amq.default", "eu", "second")).isTrue();
    assertThat(client.getQueue("shop", "eu").getMessagesReady()).isEqualTo(2);
    assertThat(client.getQueue("shop", "eu").getMessageStats().getBasicPublish()).isEqualTo(2);
    assertThatThrownBy(
            () -> client.deleteQueue("shop", "eu", new DeleteQueueParameters(true, false)))
        .hasMessageContaining("400");

    List<InboundMessage> peeked =
        client.get("shop", "eu", 5000, GetAckMode.NACK_REQUEUE_TRUE, GetEncoding.AUTO);
    assertThat(peeked).extracting(InboundMessage::getPayload).containsExactly("grüß", "second");
    assertThat(peeked.get(0).getProperties())
        .isEqualTo(Map.of("timestamp", 5, "headers", Map.of("n", 1)));
    assertThat(client.get("shop", "eu", 1, GetAckMode.REJECT_REQUEUE_FALSE, GetEncoding.BASE64, 2))
        .singleElement()
        .returns("Z3I=", InboundMessage::getPayload);
    await().until(() -> client.getQueue("shop", "dead").getTotalMessages() == 1);
    client.purgeQueue("shop", "eu");
    assertThat(client.getQueue("shop", "eu").getTotalMessages()).isZero();
  }

  @Test
  void tellsBindingsApartByTheirKeys() throws Exception {
    client.createVhost("bound");
    queue("bound", "q", Map.of());
    for (String key : List.of("", "~", "a/b #", "50%")) {
      client.bindQueue("bound", "q", "amq.headers", key);
      client.bindQueue("bound", "q", "amq.headers", key, Map.of("n", 1));
      client.bindQueue("bound", "q", "amq.headers", key, Map.of("n", "1"));
    }
    List<BindingInfo> bindings = client.getQueueBindingsBetween("bound", "amq.headers", "q");
    assertThat(bindings)
        .extracting(BindingInfo::getPropertiesKey)
        .hasSize(12)
        .doesNotHaveDuplicates();
    for (BindingInfo binding : bindings) {
      String path =
          "/api/bindings/bound/e/amq.headers/q/q/" + binding.getPropertiesKey().replace("%", "%25");
      assertThat(http.get(path).json().get("routing_key").asText())
          .isEqualTo(binding.getRoutingKey());
      http.send("guest", "DELETE", path, "").expect(204);
    }
    client.bindQueue("bound", "q", "amq.topic", "a.#");
    client.unbindQueue("bound", "q", "amq.topic", "a.#");
    assertThat(client.getQueueBindings("bound", "q"))
        .extracting(BindingInfo::getSource)
        .containsExactly("");
  }

  @Test
  void appliesPoliciesAndParameters() throws Exception {
    client.createVhost("ruled");
    queue("ruled", "q", Map.of());
    client.declarePolicy(
        "ruled", "short", new PolicyInfo("^q", 1, "queues", Map.of("max-length", 9)));
    client.declareOperatorPolicy(
        "ruled", "shorter", new PolicyInfo("^q", 1, "queues", Map.of("max-length", 2)));
    assertThat(client.getQueue("ruled", "q").getPolicy()).isEqualTo("short");
    assertThat(
            http.get("/api/queues/ruled/q")
                .json()
                .at("/effective_policy_definition/max-length")
                .asInt())
        .isEqualTo(2);
    client.deletePolicy("ruled", "short");
    assertThat(client.getPolicies("ruled")).isEmpty();
    client.setGlobalParameter("owner", Map.of("team", "ops"));
    assertThat(client.getGlobalParameter("owner").getValue()).isEqualTo(Map.of("team", "ops"));
  }

  @Test
  void listsAndClosesConnections() throws Exception {
    client.createVhost("live");
    queue("live", "q", Map.of());
    var factory = new ConnectionFactory();
    factory.setUri("amqp://" + http.node.amqpAddresses().get(0) + "/live");
    factory.setAutomaticRecoveryEnabled(false);
    Connection connection = factory.newConnection("till");
    try {
      Channel channel = connection.createChannel();
      channel.basicConsume("q", false, "mine", new DefaultConsumer(channel));
      String name = client.getConnections().get(0).getName();
      assertThat(client.getConnection(name).getClientProperties().getConnectionName())
          .isEqualTo("till");
      assertThat(
              client
                  .getChannel(client.getChannels(name).get(0).getName())
                  .getConnectionDetails()
                  .getName())
          .isEqualTo(name);
      assertThat(client.getConsumers("live").get(0).getChannelDetails().getConnectionName())
          .isEqualTo(name);
      assertThat(client.getQueue("live", "q").getConsumerDetails().get(0).getConsumerTag())
          .isEqualTo("mine");
      assertThat(client.getOverview().getObjectTotals().getConsumers()).isEqualTo(1);
      client.closeConnection(name, "closing time");
      await().until(() -> !connection.isOpen());
      assertThat(connection.getCloseReason()).hasMessageContaining("closing time");
    } finally {
      connection.abort();
    }
  }

  @Test
  void importsThenPagesFiltersAndSorts() throws Exception {
    client.createVhost("many");
    String file =
        IntStream.range(0, 1100)
            .mapToObj("{'name':'q%04d','durable':true,'auto_delete':false}"::formatted)
            .collect(Collectors.joining(",", "{'queues':[", "]}"));
    assertThat(
            http.send("guest", "POST", "/api/definitions/many?dry_run=true", file)
                .json()
                .get("created")
                .asInt())
        .isEqualTo(1100);
    http.send(
            "guest",
            "POST",
            "/api/definitions/many",
            "--cut\r\nContent-Disposition: form-data; name='file'; filename='d.json'\r\n\r\n"
                + file
                + "\r\n--cut--\r\n",
            "content-type",
            "multipart/form-data; boundary=cut")
        .expect(204);
    assertThat(client.getDefinitions("many").getQueues()).hasSize(1100);
    assertThat(client.getQueues("many")).hasSize(1100);
    publish("many", "amq.default", "q0777", "x");

    var page =
        client.getQueues(
            "many", new QueryParameters().name("^Q07.7$", true).pagination().pageSize(4).query());
    assertThat(List.of(page.getTotalCount(), page.getFilteredCount(), page.getPageCount()))
        .containsExactly(1100, 10, 3);
    assertThat(page.getItemsAsList()).extracting(QueueInfo::getName).startsWith("q0707", "q0717");
    JsonNode deepest =
        http.get(
                "/api/queues/many?page=1&page_size=1&sort=messages&sort_reverse=true&columns=name,message_stats.publish")
            .json();
    assertThat(deepest.get("items"))
        .hasToString("[{\"name\":\"q0777\",\"message_stats\":{\"publish\":1}}]");
    for (String query :
        List.of("page=0", "page=12", "page=1&page_size=501", "name=(&use_regex=true")) {
      http.get("/api/queues/many?" + query).expect(400);
    }
    // It spends all of a name's steps on each of the 1,100 names.
    String costly = URLEncoder.encode(".?".repeat(100) + "[!?]", UTF_8);
    assertRefused(
        400, "takes longer than 2 s", "GET", "/api/queues/many?use_regex=true&name=" + costly, "");
    client.deleteVhost("many");
  }

  @Test
  void namesEachLimitThatARequestIsPast() throws Exception {
    String publish =
        "{'routing_key':'k','payload':'','payload_encoding':'string','properties':{'headers':{'a':'%s'}}}";
    assertRefused(413, "limit of 2097152 bytes", "PUT", "/api/vhosts/v", " ".repeat((2 << 20) + 1));
    assertRefused(
        400, "200000 tokens", "PUT", "/api/vhosts/v", "{'a':[" + "1,".repeat(200_000) + "1]}");
    assertRefused(
        400, "64 levels", "PUT", "/api/vhosts/v", "{'a':" + "[".repeat(64) + "]".repeat(64) + "}");
    assertRefused(400, "1024 characters", "GET", "/api/queues?name=" + "n".repeat(1025), "");
    assertRefused(400, "from 1 to 500", "GET", "/api/queues?page=1&page_size=501", "");
    assertRefused(
        400,
        "at most 1000 users",
        "POST",
        "/api/users/bulk-delete",
        "{'users':'" + "u,".repeat(1001) + "'}");
    assertRefused(
        400,
        "more than 130048 bytes",
        "POST",
        "/api/exchanges/%2F/amq.topic/publish",
        publish.formatted("x".repeat(127 << 10)));
    assertRefused(
        413, "limit of 262144 bytes", "POST", "/api/warren/route/%2F", " ".repeat((256 << 10) + 1));
  }

  private static void assertRefused(
      int status, String reason, String method, String path, String body) throws Exception {
    assertThat(http.send("guest", method, path, body).expect(status).json().get("reason").asText())
        .contains(reason);
  }

  @Test
  void aLongPayloadComesBackWholeAsTextAndAsBase64() throws Exception {
    client.createVhost("long");
    queue("long", "q", Map.of());
    String payload = "aé€😀".repeat(20_000);
    publish("long", "amq.default", "q", payload);
    publish("long", "amq.default", "q", "second");
    String get = "{'count':5000,'ackmode':'ack_requeue_true','encoding':'%s'}";

    JsonNode text =
        http.send("guest", "POST", "/api/queues/long/q/get", get.formatted("auto")).json();
    JsonNode base64 =
        http.send("guest", "POST", "/api/queues/long/q/get", get.formatted("base64")).json();

    assertThat(text.findValuesAsText("payload")).containsExactly(payload, "second");
    assertThat(Base64.getDecoder().decode(base64.at("/0/payload").asText()))
        .isEqualTo(payload.getBytes(UTF_8));
    client.deleteVhost("long");
  }

  @Test
  void answersBadRequestsWithTheirCause() throws Exception {
    http.send("guest", "PUT", "/api/queues/%2F/once", "{'durable':true}").expect(201);
    http.send("guest", "PUT", "/api/queues/%2F/once", "{'durable':'true'}").expect(204);
    assertThat(
            http.send("guest", "PUT", "/api/queues/%2F/once", "{'durable':true,'auto_delete':true}")
                .expect(400)
                .json()
                .get("reason")
                .asText())
        .contains("inequivalent");
    for (String body :
        List.of(
            "{",
            "[]",
            "{} {}",
            "{'durable':3}",
            "{'arguments':7}",
            "{'durable':true,'node':'absent'}",
            "{'a':" + "[".repeat(100))) {
      http.send("guest", "PUT", "/api/queues/%2F/never", body).expect(400);
    }
    assertThat(
            http.send("guest", "PUT", "/api/users/u", "{'password':hunter2}")
                .expect(400)
                .response()
                .body())
        .doesNotContain("hunter2");
    assertThat(http.get("/api/queues?use_regex=true&name=(").expect(400).response().body())
        .contains("'(' is not a valid");
    http.send("guest", "DELETE", "/api/queues/%2F/never", "").expect(404);
    http.send("guest", "PUT", "/api/queues/absent/q", "{'durable':true}").expect(404);
    assertThat(http.send("guest", "POST", "/api/overview", "").expect(405).header("allow"))
        .isEqualTo("GET");
  }
}
