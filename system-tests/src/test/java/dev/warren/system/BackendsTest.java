package dev.warren.system;

import static dev.warren.internal.auth.IssuerFixture.claims;
import static dev.warren.system.AmqpClients.eventually;
import static dev.warren.system.AmqpClients.put;
import static dev.warren.system.AmqpClients.reasonOf;
import static dev.warren.system.AmqpClients.refusalOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.AuthenticationFailureException;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.ShutdownNotifier;
import com.rabbitmq.client.impl.CredentialsProvider;
import com.rabbitmq.client.impl.CredentialsRefreshService;
import dev.warren.admin.v1.ListVhostsRequest;
import dev.warren.admin.v1.VhostServiceGrpc;
import dev.warren.internal.auth.DirectoryFixture;
import dev.warren.internal.auth.IssuerFixture;
import dev.warren.internal.auth.WebServiceFixture;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Real clients against nodes with every backend. Node 1 has HTTP behind the cache, and node 2 has
 * LDAP behind it.
 */
class BackendsTest {
  private static final String EVERYTHING =
      "warren.configure:*/* warren.write:*/*/* warren.read:*/*/*";

  private static WebServiceFixture service;
  private static DirectoryFixture directory;
  private static IssuerFixture issuer;
  private static TestCluster cluster;
  private static TestNode web;
  private static TestNode ldap;

  private final AmqpClients clients = new AmqpClients();

  @BeforeAll
  static void start() throws Exception {
    service = new WebServiceFixture();
    directory = new DirectoryFixture(null);
    issuer = new IssuerFixture("k");
    cluster =
        TestCluster.builder()
            .nodes(2)
            .set("auth_backends.1", "oauth2")
            .set("auth_backends.2", "internal")
            .set("auth_backends.3", "sample")
            .set("auth_backends.4", "cache")
            .set("auth_plugins.sample.only.user", "reader")
            .set("auth_cache.cache_ttl", "600000")
            .set("auth_recheck_interval", "1000")
            .set("auth_oauth2.resource_server_id", "warren")
            .set("auth_oauth2.signing_keys.k", issuer.key.toPublicJWK().toString())
            .build();
    web =
        cluster
            .node(1)
            .set("auth_cache.cached_backend", "http")
            .set("auth_http.authorization_failure_disclosure", "true");
    List.of("user", "vhost", "resource", "topic")
        .forEach(path -> web.set("auth_http." + path + "_path", service.address(path).toString()));
    ldap =
        cluster
            .node(2)
            .set("auth_cache.cached_backend", "ldap")
            .set("auth_ldap.servers.1", "127.0.0.1")
            .set("auth_ldap.port", Integer.toString(directory.port()))
            .set("auth_ldap.user_dn_pattern", "cn=${username}," + DirectoryFixture.PEOPLE)
            .set("auth_ldap.queries.tags", "[{management, {constant, true}}]")
            .set(
                "auth_ldap.queries.vhost_access",
                "{in_group, \"cn=${vhost}," + DirectoryFixture.GROUPS + "\"}")
            .set(
                "auth_ldap.queries.resource_access",
                "{for, [{permission, configure, {match, \"${name}\", \"^${username}-\"}},\n{resource, exchange, true}, {resource, queue, true}]}");
    cluster.nodes().forEach(TestNode::start);
    cluster.awaitServing();
  }

  @AfterAll
  static void stop() {
    cluster.close();
    service.close();
    directory.close();
  }

  @AfterEach
  void reset() {
    clients.close();
    service.answer = request -> "allow";
    Cli.run(ldap, "clear_auth_backend_cache");
    service.requests.clear();
  }

  private Connection connect(TestNode node, String vhost, String user, String password)
      throws Exception {
    ConnectionFactory factory = AmqpClients.factory(node);
    factory.setVirtualHost(vhost);
    factory.setUsername(user);
    factory.setPassword(password);
    return clients.connect(factory);
  }

  private Channel open(TestNode node, String user, String password) throws Exception {
    Channel channel = connect(node, "/", user, password).createChannel();
    channel.confirmSelect();
    return channel;
  }

  private boolean logsIn(TestNode node, String vhost, String user, String password)
      throws Exception {
    try {
      return connect(node, vhost, user, password).isOpen();
    } catch (AuthenticationFailureException refused) {
      return false;
    }
  }

  private static String closeOf(ShutdownNotifier closing) {
    eventually().until(() -> !closing.isOpen());
    return reasonOf(closing.getCloseReason());
  }

  /** A connection whose token the test renews, by the client's own means. */
  private final class Renewable implements CredentialsProvider, CredentialsRefreshService {
    final Connection connection;
    private volatile String token;
    private Callable<Boolean> sendToken;

    Renewable(String first) throws Exception {
      token = first;
      ConnectionFactory factory = AmqpClients.factory(web);
      factory.setCredentialsProvider(this);
      factory.setCredentialsRefreshService(this);
      connection = clients.connect(factory);
    }

    boolean renew(String next) throws Exception {
      token = next;
      return sendToken.call();
    }

    @Override
    public String getUsername() {
      return "";
    }

    @Override
    public String getPassword() {
      return token;
    }

    @Override
    public Duration getTimeBeforeExpiration() {
      return Duration.ofHours(1);
    }

    @Override
    public String register(CredentialsProvider provider, Callable<Boolean> action) {
      sendToken = action;
      return "only";
    }

    @Override
    public void unregister(CredentialsProvider provider, String id) {}

    @Override
    public boolean isApproachingExpiration(Duration left) {
      return false;
    }
  }

  @Test
  void aHundredReconnectionsAskOnceForEachKindOfCheck() throws Exception {
    clients.on(web).queueDeclare("again", true, false, false, null);
    for (int i = 0; i < 100; i++) {
      try (Connection connection = connect(web, "/", "app", "secret")) {
        Channel channel = connection.createChannel();
        channel.basicPublish("amq.topic", "a.b", null, new byte[0]);
        assertThat(channel.basicGet("again", true)).isNull();
      }
    }
    assertThat(service.requests)
        .extracting(WebServiceFixture.Asked::path)
        .containsExactly("user", "vhost", "resource", "topic", "resource");
    assertThat(Cli.run(web, "list_metrics"))
        .containsPattern("warren.auth.cache.requests.*hit.*[0-9]{3}");
  }

  @Test
  void eachRefusalHasItsCodeAndAnOutageIsNotRemembered() throws Exception {
    service.answer = request -> "500";
    assertThat(logsIn(web, "/", "app", "secret")).isFalse();
    service.answer = request -> request.path().equals("user") ? "allow" : "deny closed today";
    assertThat(refusalOf(() -> connect(web, "/", "app", "secret")))
        .startsWith("530")
        .endsWith("closed today");

    service.answer = request -> request.path().equals("resource") ? "oops" : "allow";
    Connection connection = connect(web, "/", "app", "secret");
    assertThat(refusalOf(() -> connection.createChannel().queueDeclare()))
        .startsWith("403")
        .contains("the http backend failed");
    service.answer =
        request ->
            request.path().equals("topic") && request.get("routing_key").equals("no")
                ? "deny"
                : "allow";
    Channel channel = connection.createChannel();
    String queue = channel.queueDeclare().getQueue();
    channel.queueBind(queue, "amq.topic", "#");
    assertThat(refusalOf(() -> connection.createChannel().queueBind(queue, "amq.topic", "no")))
        .startsWith("403");
    channel.basicPublish("amq.topic", "no", null, new byte[0]);
    assertThat(closeOf(channel)).startsWith("403").contains("topic 'no'");
  }

  @Test
  void aSlowAnswerKeepsItsChannelsOrderAndHoldsUpNobodyElse() throws Exception {
    Channel channel = open(web, "app", "secret");
    String queue = channel.queueDeclare().getQueue();
    channel.queueBind(queue, "amq.topic", "#");
    channel.queueDeclarePassive(queue);
    var answered = new CountDownLatch(1);
    service.answer =
        request -> {
          answered.await();
          return "allow";
        };
    List<String> bodies = IntStream.range(0, 200).mapToObj(Integer::toString).toList();
    for (String body : bodies) {
      channel.basicPublish("amq.topic", "key" + body.length(), null, body.getBytes(UTF_8));
    }
    for (int i = 0; i < 8; i++) {
      Channel other = clients.on(web);
      put(other, other.queueDeclare().getQueue(), "meanwhile");
    }
    assertThat(channel.getConnection().createChannel().queueDeclarePassive(queue).getMessageCount())
        .isZero();
    answered.countDown();
    channel.waitForConfirmsOrDie();
    assertThat(AmqpClients.drain(channel, queue)).isEqualTo(bodies);
  }

  @Test
  void clearingTheCacheReachesOpenConnectionsOnEveryNodeButAnOutageEndsNone() throws Exception {
    Channel consuming = open(web, "app", "secret");
    AmqpClients.consume(consuming, consuming.queueDeclare().getQueue());
    service.answer = request -> "503";
    service.requests.clear();
    Cli.run(ldap, "clear_auth_backend_cache");
    eventually().until(() -> service.count("resource") == 1);

    service.answer = request -> request.path().equals("resource") ? "deny" : "allow";
    assertThat(consuming.isOpen()).isTrue();
    Cli.run(ldap, "clear_auth_backend_cache");
    assertThat(closeOf(consuming))
        .startsWith("403")
        .contains("read access")
        .doesNotContain("failed");
    service.answer = request -> "deny";
    Cli.run(ldap, "clear_auth_backend_cache");
    assertThat(closeOf(consuming.getConnection()))
        .startsWith("320")
        .contains("access to vhost '/' refused");
  }

  @Test
  void aChangedLdapPasswordGivesSuccessOr403AndNothingElse() throws Exception {
    Cli.run(ldap, "add_vhost", "shop");
    String dn = directory.addUser("Smith, J", "old");
    directory.addGroup("shop", dn);
    Connection before = connect(ldap, "shop", "Smith, J", "old");
    before.createChannel().queueDeclare("Smith, J-1", true, false, false, null);
    assertThat(
            refusalOf(() -> before.createChannel().queueDeclare("other", true, false, false, null)))
        .startsWith("403");
    assertThat(refusalOf(() -> connect(ldap, "/", "Smith, J", "old"))).startsWith("530");

    directory.setPassword(dn, "new");
    assertThat(List.of(logsIn(ldap, "shop", "Smith, J", "old"), logsIn(ldap, "shop", dn, "new")))
        .containsExactly(true, true);
    Cli.run(web, "clear_auth_backend_cache");
    assertThat(
            List.of(
                logsIn(ldap, "shop", "Smith, J", "old"), logsIn(ldap, "shop", "Smith, J", "new")))
        .containsExactly(false, true);
    assertThat(Cli.run(ldap, "list_vhosts", "-s", "--username", "Smith, J", "--password", "new"))
        .isEqualToIgnoringNewLines("shop");
    assertThat(
            Cli.withInput(
                    ldap,
                    "new",
                    "explain_access",
                    "Smith, J",
                    "-p",
                    "shop",
                    "configure",
                    "queue",
                    "other",
                    "--with-password")
                .failedWith(77))
        .containsPattern("login\tinternal\tdenied\tthere is no such user")
        .containsPattern("access to vhost 'shop'\tldap\tallowed\t.*in_group 'cn=shop,")
        .containsPattern(
            "queue 'other' in vhost 'shop'\tldap\tdenied\t.*for permission = configure; match of 'other'");
  }

  @Test
  void theAdminApiGoesByTheSameChain() throws Exception {
    Cli.run(web, "add_vhost", "hidden");
    service.answer =
        request ->
            request.path().equals("user")
                ? "allow management"
                : "hidden".equals(request.get("vhost")) || "secret".equals(request.get("name"))
                    ? "deny"
                    : "allow";
    Function<String, Cli> asApp =
        line -> Cli.attempt(web, (line + " --username app --password x").split(" ", -1));
    asApp.apply("declare_queue managed").succeeded();
    asApp.apply("publish amq.topic a.b --body x").succeeded();
    asApp.apply("list_connections").succeeded();
    assertThat(asApp.apply("list_vhosts").succeeded()).contains("/").doesNotContain("hidden");
    assertThat(asApp.apply("declare_queue secret").failedWith(77)).contains("configure access");
    assertThat(asApp.apply("list_users").failedWith(77)).contains("administrator");
    Cli.run(web, "authenticate_user", "app", "x");

    var headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER),
        "Bearer " + issuer.sign(claims("ann", "warren.tag:management warren.read:hidden/*")));
    ManagedChannel channel =
        Grpc.newChannelBuilder(web.adminAddress(), InsecureChannelCredentials.create())
            .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
            .build();
    try {
      assertThat(
              VhostServiceGrpc.newBlockingStub(channel)
                  .listVhosts(ListVhostsRequest.getDefaultInstance())
                  .getVhostsList())
          .extracting(vhost -> vhost.getName())
          .containsExactly("hidden");
    } finally {
      channel.shutdownNow();
    }
  }

  @Test
  void aTokensEndClosesItsConnectionUnlessItIsRenewed() throws Exception {
    String brief =
        issuer.sign(
            claims("ann", EVERYTHING).expirationTime(Date.from(Instant.now().plusSeconds(4))));
    var client = new Renewable(brief);
    assertThat(client.renew(issuer.sign(claims("ann", EVERYTHING)))).isTrue();
    assertThat(closeOf(connect(web, "/", "", brief))).startsWith("320").contains("expired");
    assertThat(client.connection.createChannel().queueDeclare().getQueue()).isNotEmpty();
    assertThat(Cli.run(ldap, "list_connections", "-s", "user")).contains("ann");
  }

  @Test
  void aRenewalChecksTheUserTheVhostAndTheConsumers() throws Exception {
    String token = issuer.sign(claims("ann", EVERYTHING));
    var client = new Renewable(token);
    Connection connection = client.connection;
    Map<String, Channel> consumers =
        Map.of("kept", connection.createChannel(), "lost", connection.createChannel());
    for (var each : consumers.entrySet()) {
      AmqpClients.consume(
          each.getValue(),
          each.getValue().queueDeclare(each.getKey(), false, true, false, null).getQueue());
    }
    assertThat(client.renew(issuer.sign(claims("ann", "warren.read:*/kept")))).isTrue();
    assertThat(closeOf(consumers.get("lost"))).startsWith("403");
    assertThat(consumers.get("kept").basicGet("kept", true)).isNull();

    for (String unfit :
        List.of(
            "junk",
            issuer.sign(claims("bob", EVERYTHING)),
            issuer.sign(claims("ann", "warren.read:elsewhere/*")))) {
      var doomed = new Renewable(token);
      assertThat(doomed.renew(unfit)).isFalse();
      assertThat(closeOf(doomed.connection)).startsWith("530");
    }
  }

  @Test
  void revokingAnInternalUsersRightsReachesEveryNodesConnections() throws Exception {
    Cli.run(web, "add_user", "worker", "secret");
    Cli.run(web, "set_permissions", "worker", ".*", ".*", ".*");
    Channel consuming = open(ldap, "worker", "secret");
    AmqpClients.consume(consuming, consuming.queueDeclare().getQueue());
    Cli.run(web, "set_permissions", "worker", ".*", ".*", "^other$");
    assertThat(closeOf(consuming)).startsWith("403");
    assertThat(Cli.attempt(web, "explain_access", "worker", "read", "queue", "q").failedWith(77))
        .contains("the read permission '^other$' does not match 'q'");
    assertThat(consuming.getConnection().isOpen()).isTrue();
    Cli.run(web, "clear_permissions", "worker");
    assertThat(closeOf(consuming.getConnection())).startsWith("320");

    Cli.run(web, "set_permissions", "worker", ".*", ".*", ".*");
    Connection again = connect(ldap, "/", "worker", "secret");
    Connection namesake = connect(ldap, "/", "", issuer.sign(claims("worker", EVERYTHING)));
    Cli.run(web, "delete_user", "worker");
    assertThat(closeOf(again)).contains("is deleted");
    assertThat(namesake.createChannel().queueDeclare().getQueue()).isNotEmpty();
  }

  @Test
  void aPluginTakesItsPlaceInTheChain() throws Exception {
    Channel channel = open(web, "reader", "any");
    assertThat(refusalOf(channel::queueDeclare)).startsWith("403").endsWith("read only");
    assertThat(service.requests).isEmpty();
  }

  @Test
  void aWatchEndsOnceItsUserHasLostTheTag() throws Exception {
    service.answer = request -> request.path().equals("user") ? "allow management" : "allow";
    CompletableFuture<Cli> watch =
        CompletableFuture.supplyAsync(
            () -> Cli.attempt(web, "watch", "--username", "app", "--password", "x"),
            task -> new Thread(task).start());
    Supplier<String> change =
        () -> Cli.run(ldap, "declare_exchange", UUID.randomUUID().toString(), "--type", "direct");
    eventually().until(() -> !change.get().isEmpty() && service.count("vhost") > 0);
    assertThat(watch).isNotDone();
    service.answer = request -> "allow";
    Cli.run(ldap, "clear_auth_backend_cache");
    eventually()
        .pollInterval(Duration.ofMillis(200))
        .until(() -> !change.get().isEmpty() && watch.isDone());
    assertThat(watch.join().failedWith(77)).contains("log in again");
  }
}
