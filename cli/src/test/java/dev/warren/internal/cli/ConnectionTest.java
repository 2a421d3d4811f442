package dev.warren.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.admin.v1.AccessServiceGrpc;
import dev.warren.admin.v1.LocateTokenRequest;
import dev.warren.admin.v1.LocateTokenResponse;
import dev.warren.admin.v1.MembershipServiceGrpc;
import dev.warren.admin.v1.NodeServiceGrpc;
import dev.warren.admin.v1.VhostServiceGrpc;
import dev.warren.internal.admin.AdminToken;
import dev.warren.internal.adminapi.AdminHeaders;
import dev.warren.server.WarrenNode;
import io.grpc.InsecureChannelCredentials;
import io.grpc.InsecureServerCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Finding a node, getting in, and what is said when that fails. */
class ConnectionTest {
  @TempDir static Path data;
  private static WarrenNode node;
  private static Shell shell;

  @BeforeAll
  static void start() {
    node = Shell.startNode(data);
    shell = Shell.at(node.adminAddress().getPort());
    shell.ok("delete_user", "guest");
    shell.withInput("sécret\r\nrest").ok("add_user", "alice");
    shell.ok("set_user_tags", "alice", "monitoring");
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @Test
  void theHostsAdministratorGetsInWithoutGuest() {
    String file = data.resolve("admin.token").toString();
    assertThat(shell.ok("list_users", "-s")).contains("alice").doesNotContain("guest");
    assertThat(shell.ok("--token-file", file, "list_users", "-s")).contains("alice");
    assertThat(shell.withEnv("WARREN_TOKEN_FILE", file).ok("list_users", "-s")).contains("alice");
    assertThat(shell.fails(77, "list_users", "--username", "guest")).contains("login refused");
  }

  @Test
  void aNamedUserHasOnlyItsOwnRights() {
    Shell alice = shell.withEnv("WARREN_USERNAME", "alice").withEnv("WARREN_PASSWORD", "sécret");
    assertThat(alice.ok("list_vhosts", "-s")).isEqualTo("/\n");
    assertThat(alice.fails(77, "add_vhost", "v")).contains("administrator");
    assertThat(alice.fails(77, "list_vhosts", "--password", "wrong")).doesNotContain("'wrong'");
    assertThat(shell.fails(64, "list_vhosts", "--username", "alice")).contains("needs a password");
  }

  @Test
  void aHashFromHashPasswordLetsItsUserIn() {
    String hash = shell.withInput("pw").ok("hash_password", "-q", "--algorithm", "sha512").strip();
    shell.ok("add_user", "bob", hash, "--pre-hashed-password");
    assertThat(shell.ok("authenticate_user", "-q", "bob", "pw")).isEqualTo("Success\n");
  }

  @Test
  void aNamedFileIsSentOnlyIfItIsAToken(@TempDir Path folder) throws IOException {
    String notes = Files.writeString(folder.resolve("notes"), "private").toString();
    String stale = AdminToken.create(folder).file().toString();
    assertThat(shell.fails(65, "status", "--token-file", notes))
        .contains("not a node's token file");
    assertThat(shell.fails(66, "status", "--token-file", notes + "-missing"))
        .contains("no such file");
    assertThat(shell.fails(77, "status", "--token-file", stale)).contains("not this node's token");
  }

  @Test
  void aTokenFileThatIsOfNoUseIsNamedWithWhatToDo(@TempDir Path folder) throws IOException {
    try (WarrenNode own = Shell.startNode(folder)) {
      Shell local = Shell.at(own.adminAddress().getPort());
      Path file = folder.resolve("admin.token");
      String sound = Files.readString(file);
      String digitChanged =
          sound.substring(0, 20) + (sound.charAt(20) == '0' ? '1' : '0') + sound.substring(21);
      String damaged = "'" + file + "' is damaged";
      assertThat(local.run("list_users").err()).isEmpty();

      Files.writeString(file, digitChanged);
      Shell.Result asGuest = local.run("list_users");
      assertThat(asGuest.exitCode()).isZero();
      assertThat(asGuest.err()).startsWith("Warning: logged in as guest").contains(damaged);
      Files.delete(file);
      assertThat(local.run("delete_user", "guest").err()).isEmpty();

      assertThat(local.fails(77, "list_users"))
          .contains("'" + file + "' cannot be read (no such file", "a restart writes");
      for (String content : List.of(digitChanged, sound.substring(1), "")) {
        Files.writeString(file, content);
        assertThat(local.fails(77, "list_users"))
            .contains(damaged, "restart the node")
            .doesNotContain(sound.substring(21).strip());
      }
      assertThat(local.fails(77, "await_startup")).contains(damaged);
      assertThat(local.fails(77, "list_users", "--username", "guest"))
          .doesNotContain("admin.token");
    }
  }

  @Test
  void anotherServerNeverGetsTheNodesToken() throws Exception {
    ManagedChannel real =
        NettyChannelBuilder.forAddress(node.adminAddress(), InsecureChannelCredentials.create())
            .build();
    List<String> received = new CopyOnWriteArrayList<>();
    // It passes on the real node's own answer, path and proof.
    Server relay =
        stub(received, request -> NodeServiceGrpc.newBlockingStub(real).locateToken(request));
    try {
      Shell.at(relay.getPort()).fails(75, "list_vhosts", "--timeout", "2");
      assertThat(received)
          .containsExactly(
              "Basic " + Base64.getEncoder().encodeToString("guest:guest".getBytes(UTF_8)));
    } finally {
      relay.shutdownNow();
      real.shutdownNow();
    }
  }

  @Test
  void anUnansweredWriteSaysThatItMayTakeEffectAndHowToRepeatIt() throws Exception {
    Server silent =
        stub(new CopyOnWriteArrayList<>(), request -> LocateTokenResponse.getDefaultInstance());
    try {
      assertThat(
              Shell.at(silent.getPort())
                  .fails(75, "add_vhost", "v", "-t", "2", "--request-id", "r1"))
          .contains("may still take effect", "--request-id r1");
    } finally {
      silent.shutdownNow();
    }
  }

  @Test
  void aChangeWithoutARequestIdThatIsCutOffMayAlsoTakeEffect() throws IOException {
    Server breaking =
        NettyServerBuilder.forAddress(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                InsecureServerCredentials.create())
            .addService(new MembershipServiceGrpc.MembershipServiceImplBase() {})
            .addService(new NodeServiceGrpc.NodeServiceImplBase() {})
            .addService(new AccessServiceGrpc.AccessServiceImplBase() {})
            .intercept(
                new ServerInterceptor() {
                  @Override
                  public <Q, R> ServerCall.Listener<Q> interceptCall(
                      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
                    // As a broken connection looks: this status, and no reason from a node.
                    call.close(Status.UNAVAILABLE, new Metadata());
                    return new ServerCall.Listener<>() {};
                  }
                })
            .build()
            .start();
    try {
      Shell cutOff = Shell.at(breaking.getPort()).withEnv("WARREN_USERNAME", "guest");
      for (String line :
          List.of(
              "force_reset",
              "forget_cluster_node n2",
              "drain",
              "set_disk_free_limit 1GB",
              "set_log_level debug",
              "clear_auth_backend_cache")) {
        assertThat(cutOff.fails(75, line.split(" "))).contains("may still take effect");
      }
      assertThat(cutOff.fails(69, "status")).doesNotContain("may still");
    } finally {
      breaking.shutdownNow();
    }
  }

  @Test
  void aWriteThatReachedNoNodeExits69() throws IOException {
    try (Socket notListening = new Socket()) {
      notListening.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      Shell nobody = Shell.at(notListening.getLocalPort());
      assertThat(nobody.fails(69, "add_vhost", "v", "--username", "guest"))
          .contains("refused")
          .doesNotContain("may still");
      assertThat(nobody.fails(69, "ping")).contains("-n HOST:PORT");
    }
  }

  @Test
  void theNodeMayBeNamedAsRabbitMqNamesIt() {
    assertThat(
            Shell.at(0).ok("-n", "rabbit@127.0.0.1:" + node.adminAddress().getPort(), "-q", "ping"))
        .isEqualTo("Ping succeeded\n");
  }

  @Test
  void statusVerbsDescribeTheNode() {
    assertThat(shell.ok("cluster_status", "--formatter", "json"))
        .containsPattern("\"cluster_id\":\"[0-9a-f-]{36}\"")
        .contains(
            "\"leader\":\"n1\"",
            "\"disk_nodes\":[\"n1\"]",
            "\"running_nodes\":[\"n1\"]",
            "\"serving_nodes\":[\"n1\"]");
    assertThat(shell.ok("cluster_status")).contains("Leader: n1", "Running Nodes\n\nn1\n");
    assertThat(shell.ok("status"))
        .contains("State: serving", "Virtual host count: 1", data.toString());
    assertThat(shell.ok("status", "--formatter", "json"))
        .contains("\"pid\":" + ProcessHandle.current().pid());
    assertThat(shell.ok("list_metrics", "warren.topology.vhosts", "-s"))
        .isEqualTo("warren.topology.vhosts\t{}\tgauge\t\t{\"value\":1.0}\n");
  }

  /** A server that answers LocateToken, notes other calls' credentials, and leaves them hanging. */
  private static Server stub(
      List<String> credentials, Function<LocateTokenRequest, LocateTokenResponse> locate)
      throws IOException {
    return NettyServerBuilder.forAddress(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            InsecureServerCredentials.create())
        .addService(new VhostServiceGrpc.VhostServiceImplBase() {})
        .addService(
            new NodeServiceGrpc.NodeServiceImplBase() {
              @Override
              public void locateToken(
                  LocateTokenRequest request, StreamObserver<LocateTokenResponse> client) {
                client.onNext(locate.apply(request));
                client.onCompleted();
              }
            })
        .intercept(
            new ServerInterceptor() {
              @Override
              public <Q, R> ServerCall.Listener<Q> interceptCall(
                  ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
                if (!headers.containsKey(AdminHeaders.AUTHORIZATION)) {
                  return next.startCall(call, headers);
                }
                credentials.add(headers.get(AdminHeaders.AUTHORIZATION));
                return new ServerCall.Listener<>() {};
              }
            })
        .build()
        .start();
  }
}
