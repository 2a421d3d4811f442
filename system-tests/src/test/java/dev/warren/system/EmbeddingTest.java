package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.MessageProperties;
import dev.warren.internal.auth.AuthorityFixture;
import dev.warren.server.WarrenNode;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import dev.warren.testcluster.WarrenTest;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

class EmbeddingTest {
  private static final String PROPERTY = "embedding.test.uri";

  private static Connection connect(String uri) throws Exception {
    ConnectionFactory factory = new ConnectionFactory();
    factory.setUri(uri);
    factory.setAutomaticRecoveryEnabled(false);
    return factory.newConnection();
  }

  private static void publish(String uri, String queue) throws Exception {
    try (Connection connection = connect(uri)) {
      Channel channel = connection.createChannel();
      channel.confirmSelect();
      channel.basicPublish("", queue, MessageProperties.PERSISTENT_BASIC, new byte[1]);
      channel.waitForConfirmsOrDie();
    }
  }

  private static long count(String uri, String queue) throws Exception {
    try (Connection connection = connect(uri)) {
      return connection.createChannel().messageCount(queue);
    }
  }

  @AfterAll
  static void thePropertyEndsWithItsCluster() {
    assertThat(System.getProperty(PROPERTY)).isNull();
  }

  @Test
  void nodesLeaveTheirHostAsTheyFoundIt(@TempDir Path folder) throws Exception {
    String rounds = System.getProperty("embedding.rounds", "3");
    Path output = folder.resolve("output");
    Process host =
        new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:-BytecodeVerificationRemote",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "-Djava.io.tmpdir=" + Files.createDirectory(folder.resolve("tmp")),
                "-cp",
                System.getProperty("java.class.path"),
                EmbeddingHost.class.getName(),
                rounds)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      // Its main method returns, so it ends only if no thread holds it.
      int exitCode = host.waitFor();
      assertThat(exitCode).as(Files.readString(output)).isZero();
      assertThat(output).content().contains(rounds + " rounds");
    } finally {
      host.destroyForcibly();
    }
  }

  @Test
  void aDataFolderKeepsMessagesAndTheUriCarriesOddCredentials(@TempDir Path folder)
      throws Exception {
    Path definitions =
        Files.writeString(
            folder.resolve("d.json"), "{\"queues\": [{\"vhost\": \"a/b c\", \"name\": \"q\"}]}");
    WarrenNode.Builder plan =
        WarrenNode.builder()
            .dataFolder(folder.resolve("data"))
            .definitions(definitions)
            .set("default_user", "me@here")
            .set("default_pass", "p#ss:w/rd +%")
            .set("default_vhost", "a/b c");
    String uri;
    try (WarrenNode node = plan.start()) {
      assertThat(node.httpAddresses()).isEmpty();
      assertThat(node.amqpTlsAddresses()).isEmpty();
      uri = node.amqpUri();
      publish(uri, "q");
    }
    try (WarrenNode node =
        plan.amqpPort(URI.create(uri).getPort()).set("management.tcp.port", "0").start()) {
      assertThat(node.httpAddresses())
          .singleElement()
          .matches(http -> http.getAddress().isLoopbackAddress());
      assertThat(node.amqpUri()).isEqualTo(uri);
      assertThat(count(uri, "q")).isOne();
    }
  }

  @Test
  void aNodeSaysWhereItListensWithTls(@TempDir Path folder) throws Exception {
    var authority = new AuthorityFixture(folder, "ca");
    AuthorityFixture.Issued own = authority.server("node");
    try (WarrenNode node =
        WarrenNode.builder()
            .set("listeners.ssl.1", "127.0.0.1:0")
            .set("ssl_options.certfile", own.certificateFile().toString())
            .set("ssl_options.keyfile", own.keyFile().toString())
            .start()) {
      assertThat(node.amqpTlsAddresses())
          .hasSize(1)
          .doesNotContainAnyElementsOf(node.amqpAddresses());
      ConnectionFactory factory = new ConnectionFactory();
      factory.setHost(node.amqpTlsAddresses().get(0).getHostString());
      factory.setPort(node.amqpTlsAddresses().get(0).getPort());
      factory.useSslProtocol(authority.context(null));
      try (Connection connection = factory.newConnection()) {
        assertThat(connection.createChannel().queueDeclare().getQueue()).startsWith("amq.gen-");
      }
    }
  }

  @Test
  void faultyOrMissingDefinitionsAreNamed(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("d.json");
    assertThatThrownBy(() -> TestCluster.builder().definitions(file))
        .hasMessageContaining("d.json");
    Files.writeString(file, "{\"queues\": [{\"vhost\": \"nowhere\", \"name\": \"q\"}]}");
    assertThatThrownBy(() -> TestCluster.builder().nodes(1).definitions(file).start())
        .hasMessageContainingAll("d.json", "line 1", "nowhere");
  }

  @Nested
  @TestMethodOrder(MethodOrderer.OrderAnnotation.class)
  @WarrenTest(nodes = 3, definitions = "embedded.json", uriProperty = PROPERTY)
  class OnAClass {
    private final String uri;

    OnAClass(URI uri) {
      this.uri = uri.toString();
    }

    @Test
    @Order(1)
    void aTestMayKillAndPartition(TestCluster cluster) throws Exception {
      publish(uri, "jobs");
      cluster.node(3).kill();
      cluster.partition(cluster.node(2));
      await().atMost(Duration.ofMinutes(1)).until(() -> !cluster.node(2).isServing());
    }

    @Test
    @Order(2)
    @WarrenTest(
        definitions = "../examples/definitions.json",
        settings = "default_pass = a = #b",
        uriProperty = PROPERTY)
    void aMethodMayHaveANodeOfItsOwn(TestCluster cluster, TestNode node) throws Exception {
      assertThat(cluster.nodes()).containsExactly(node);
      assertThat(System.getProperty(PROPERTY)).isEqualTo(node.amqpUri()).isNotEqualTo(uri);
      assertThat(count(node.amqpUri(), "billing")).isZero();
    }

    @Test
    @Order(3)
    void laterTestsFindTheClusterWholeWithItsMessages(TestCluster cluster) {
      assertThat(cluster.nodes()).hasSize(3).allMatch(TestNode::isServing);
      assertThat(System.getProperty(PROPERTY)).isEqualTo(uri);
      await().atMost(Duration.ofMinutes(1)).ignoreExceptions().until(() -> count(uri, "jobs") == 1);
    }
  }
}
