package dev.warren.system;

import static dev.warren.system.Cli.attempt;
import static dev.warren.system.Cli.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import dev.warren.admin.v1.ClientServiceGrpc;
import dev.warren.admin.v1.ListChannelsResponse;
import dev.warren.admin.v1.ListClientsRequest;
import dev.warren.admin.v1.ListOptions;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import dev.warren.testcluster.WarrenExtension;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The verbs about clients, messages and alarms, asked of another node than the one concerned. */
class TrafficVerbsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  @RegisterExtension
  static final WarrenExtension WARREN = new WarrenExtension(TestCluster.builder().nodes(3));

  private final List<Connection> opened = new ArrayList<>();

  private static TestNode node(int number) {
    return WARREN.cluster().node(number);
  }

  private static Cli cli(int node, String line) {
    return attempt(
        node(node),
        Stream.of(line.split(" ")).map(word -> word.replace("''", "")).toArray(String[]::new));
  }

  private static List<String> rows(int node, String line) {
    return cli(node, line + " -s").succeeded().replace('\t', ' ').lines().toList();
  }

  private static String addUser(String name, String tag, String pattern) {
    run(node(1), "add_user", name, name);
    run(node(1), "set_user_tags", name, tag);
    run(node(1), "set_permissions", name, pattern, pattern, pattern);
    return " --username " + name + " --password " + name;
  }

  private Connection connect(int node, String user) throws Exception {
    Connection connection = Audit.connect(node(node), "/", user, user);
    opened.add(connection);
    return connection;
  }

  private static AMQP.Connection.Close closing(Connection connection) {
    await().atMost(PATIENCE).until(() -> !connection.isOpen());
    return (AMQP.Connection.Close) connection.getCloseReason().getReason();
  }

  @AfterEach
  void disconnect() {
    opened.forEach(Connection::abort);
    await().atMost(PATIENCE).until(() -> rows(1, "list_connections").isEmpty());
  }

  @Test
  void listsClientsAndCountsOfEveryNode() throws Exception {
    Channel owner = connect(2, "guest").createChannel();
    owner.queueDeclare("counted", false, true, false, null);
    owner.basicQos(1);
    owner.basicConsume("counted", false, "tag", (tag, message) -> {}, tag -> {});
    connect(3, "guest").createChannel(7);
    cli(1, "publish '' counted --body abc").succeeded();
    cli(3, "publish '' counted --body defgh").succeeded();
    assertThat(
            rows(
                1,
                "list_queues name messages messages_ready message_bytes message_bytes_ready consumers exclusive state leader in_sync"))
        .contains("counted 2 1 8 5 1 true running n2 [n2]");
    assertThat(rows(1, "list_connections node user state channels"))
        .containsExactly("n2 guest running 1", "n3 guest running 1");
    assertThat(rows(1, "list_channels number consumer_count messages_unacknowledged"))
        .containsExactly("1 1 1", "7 0 0");
    assertThat(rows(1, "list_consumers"))
        .singleElement()
        .asString()
        .matches("counted n2\\S+ tag true 1 true \\[]");
    assertThat(run(node(1), "cluster_status"))
        .containsPattern("n2 +1 +1 ")
        .contains("port: " + node(3).amqpPort() + ", protocol: amqp");
    assertThat(run(node(2), "status")).contains("Connection count: 1");
    assertThat(cli(1, "get counted").failedWith(65)).contains("exclusive");
    assertThat(cli(1, "delete_queue counted --if-unused").failedWith(65)).contains("in use");
    assertThat(cli(1, "delete_queue counted --if-empty").failedWith(65)).contains("not empty");
    assertThat(cli(1, "purge_queue counted").succeeded()).contains("Dropped 1 message");
    assertThat(cli(1, "delete_queue counted --request-id once").succeeded())
        .contains("with 0 ready");
    cli(1, "declare_queue counted").succeeded();
    cli(3, "delete_queue counted --request-id once").succeeded();
    assertThat(rows(1, "list_queues name")).contains("counted");
  }

  @Test
  void pagesCrossNodesAndMissNothing() throws Exception {
    for (int node = 1; node <= 3; node++) {
      Connection connection = connect(node, "guest");
      for (int number : List.of(2, 10, 300)) {
        connection.createChannel(number);
      }
    }
    List<String> paged = new ArrayList<>();
    var options = ListOptions.newBuilder().setPageSize(2);
    do {
      ListChannelsResponse page =
          ClientServiceGrpc.newBlockingStub(node(paged.size() % 3 + 1).admin())
              .listChannels(ListClientsRequest.newBuilder().setOptions(options).build());
      assertThat(page.getChannelsCount()).isBetween(1, 2);
      page.getChannelsList().forEach(channel -> paged.add(channel.getPid()));
      options.setPageToken(page.getPage().getNextPageToken());
    } while (!options.getPageToken().isEmpty());
    assertThat(paged).hasSize(9).isEqualTo(rows(1, "list_channels pid"));
  }

  @Test
  void usersSeeAndCloseOnlyWhatTheirTagsAllow() throws Exception {
    String asAnn = addUser("ann", "management", "^ann");
    String asMo = addUser("mo", "monitoring", "^$");
    Connection guests = connect(2, "guest");
    Connection anns = connect(3, "ann");
    String guestsPid = rows(1, "list_connections pid").get(0);
    assertThat(rows(1, "list_connections user" + asAnn)).containsExactly("ann");
    assertThat(rows(1, "list_connections user" + asMo)).containsExactly("guest", "ann");
    cli(1, "close_connection " + guestsPid + asMo).failedWith(65);
    cli(1, "declare_queue private").succeeded();
    for (String refused :
        List.of(
            "close_all_user_connections guest",
            "close_all_connections",
            "set_disk_free_limit 1",
            "publish '' private",
            "get private",
            "purge_queue private",
            "delete_queue private --if-empty")) {
      assertThat(cli(1, refused + asAnn).failedWith(77)).contains("refused");
    }
    cli(1, "close_all_user_connections ann enough" + asAnn).succeeded();
    assertThat(closing(anns).getReplyText()).contains("enough");
    assertThat(cli(1, "close_all_connections").succeeded()).contains("Closed 0");
    assertThat(guests.isOpen()).isTrue();
    cli(1, "close_connection " + guestsPid + " bye").succeeded();
    assertThat(closing(guests).getReplyCode()).isEqualTo(320);
  }

  @Test
  void closingKeepsToItsLimitAcrossNodes() throws Exception {
    for (int node = 1; node <= 3; node++) {
      connect(node, "guest");
    }
    assertThat(cli(2, "close_all_connections --global --all-nodes --limit 2").succeeded())
        .contains("Closed 2");
    await().atMost(PATIENCE).until(() -> rows(1, "list_connections").size() == 1);
  }

  @Test
  void publishesPeeksAndTakes() {
    cli(2, "declare_queue small --arguments {\"x-max-length\":2,\"x-overflow\":\"reject-publish\"}")
        .succeeded();
    assertThat(
            cli(1, "publish '' elsewhere --body one --headers {\"BCC\":[\"small\"],\"a\":1}")
                .succeeded())
        .contains("routed to 'small'");
    Cli.withInput(node(1), "two", "publish", "", "small", "--body-file", "-").succeeded();
    assertThat(cli(1, "publish '' small").failedWith(69)).contains("refused");
    assertThat(cli(1, "publish '' small --properties {\"expiration\":\"soon\"}").failedWith(65))
        .contains("expiration");
    assertThat(cli(3, "get small --formatter json").succeeded())
        .contains("\"one\"", "{\"a\":1}", "\"redelivered\":false", "\"message_count\":1")
        .doesNotContain("BCC");
    assertThat(cli(3, "get small --count 5 --take").succeeded())
        .containsSubsequence("true", "one", "false", "two");
    assertThat(cli(3, "get small").succeeded()).contains("No message is ready");
  }

  @Test
  void listsUnroutableMessagesOfEveryNode() throws Exception {
    String asViewer = addUser("viewer", "monitoring", "^$");
    Channel channel = connect(2, "guest").createChannel();
    channel.confirmSelect();
    channel.basicPublish("amq.topic", "lost", null, new byte[1]);
    channel.basicPublish("amq.topic", "lost", null, new byte[1]);
    channel.waitForConfirmsOrDie();
    assertThat(cli(3, "publish amq.direct astray --headers {\"card\":4}").succeeded())
        .contains("NOT routed");
    assertThat(cli(1, "list_unroutable node routing_key count properties").succeeded())
        .containsPattern("n2 +lost +2")
        .containsPattern("n3 +astray +1 .*card");
    assertThat(cli(1, "list_unroutable routing_key properties" + asViewer).succeeded())
        .contains("astray")
        .doesNotContain("card");
  }

  @Test
  void anAlarmOnOneNodeShowsOnAll() {
    cli(2, "set_vm_memory_high_watermark 1.5").failedWith(65);
    cli(2, "set_disk_free_limit 2XB").failedWith(64);
    cli(2, "set_vm_memory_high_watermark 0").succeeded();
    try {
      await().atMost(PATIENCE).until(() -> cli(1, "check_alarms").exitCode() == 69);
      assertThat(rows(1, "alarms")).containsExactly("Memory alarm on node n2");
      cli(1, "check_local_alarms").succeeded();
      cli(2, "check_local_alarms").failedWith(69);
      assertThat(cli(1, "publish amq.topic k").failedWith(69))
          .contains("memory alarm on n2; try again later");
    } finally {
      assertThat(cli(2, "set_vm_memory_high_watermark absolute 1000TB").err())
          .contains("60% of the heap");
      await()
          .atMost(PATIENCE)
          .until(
              () -> Stream.of(1, 2, 3).allMatch(node -> cli(node, "check_alarms").exitCode() == 0));
    }
  }

  @Test
  void aNodeThatIsDownIsNamedAndItsQueuesCanBeDeleted() {
    cli(3, "declare_queue stranded").succeeded();
    node(3).stop();
    try {
      assertThat(cli(1, "list_connections").err()).contains("n3 did not answer");
      assertThat(rows(1, "list_queues name messages state")).contains("stranded  down");
      assertThat(cli(1, "delete_queue stranded --if-empty").failedWith(65)).contains("is down");
      cli(1, "delete_queue stranded").succeeded();
    } finally {
      node(3).start().awaitServing();
      await()
          .atMost(PATIENCE)
          .until(
              () ->
                  Stream.of(1, 2).allMatch(node -> cli(node, "list_connections").err().isEmpty()));
    }
  }

  @Test
  void aSharedPrefetchLimitIsAUseOfGlobalQos() throws Exception {
    Channel channel = connect(2, "guest").createChannel();
    channel.basicQos(5, true);
    assertThat(cli(1, "deny_deprecated_feature global_qos").failedWith(65))
        .contains("channel '", "(1)' on n2");
    channel.close();
    cli(1, "deny_deprecated_feature global_qos").succeeded();
    connect(2, "guest").createChannel().basicQos(5, true);
    assertThat(rows(1, "list_channels prefetch_count global_prefetch_count"))
        .containsExactly("5 0");
  }

  @Test
  void aDeniedTransientQueueClosesTheConnectionUnlessItIsExclusive() throws Exception {
    Connection connection = connect(2, "guest");
    Channel channel = connection.createChannel();
    channel.queueDeclare();
    cli(1, "deny_deprecated_feature transient_nonexcl_queues").succeeded();
    assertThat(channel.queueDeclare("own", false, true, false, null).getQueue()).isEqualTo("own");
    assertThatThrownBy(() -> channel.queueDeclare("shared", false, false, false, null))
        .isInstanceOf(IOException.class);
    assertThat(closing(connection).getReplyCode()).isEqualTo(541);
    assertThat(closing(connection).getReplyText()).contains("transient_nonexcl_queues");
  }
}
