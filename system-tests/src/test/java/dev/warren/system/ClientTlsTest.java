package dev.warren.system;

import static dev.warren.system.AmqpClients.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.AuthenticationFailureException;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.DefaultSaslConfig;
import dev.warren.internal.auth.AuthorityFixture;
import dev.warren.internal.auth.AuthorityFixture.Issued;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Node;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A node with TLS on AMQP and on the admin API, and with slow password hashes. */
class ClientTlsTest {
  @TempDir static Path folder;
  private static AuthorityFixture authority;
  private static Issued app;
  private static Node node;

  private final AmqpClients clients = new AmqpClients();

  @BeforeAll
  static void start() throws Exception {
    authority = new AuthorityFixture(folder, "ca");
    Issued server = authority.server("node");
    app = authority.issue("app", "CN=app,O=Shop");
    Map<String, String> settings = new HashMap<>();
    List.of(
            "listeners.tcp.1",
            "listeners.ssl.1",
            "admin.listener",
            "admin.ssl.listener",
            "cluster.listener")
        .forEach(key -> settings.put(key, "0"));
    settings.putAll(
        Map.of(
            "data_dir",
            folder.resolve("data").toString(),
            "ssl_options.cacertfile",
            authority.file().toString(),
            "ssl_options.certfile",
            server.certificateFile().toString(),
            "ssl_options.keyfile",
            server.keyFile().toString(),
            "ssl_options.verify",
            "verify_peer",
            "ssl_options.fail_if_no_peer_cert",
            "false",
            "ssl_options.crl_check",
            "true",
            "ssl_options.crlfile",
            authority.revoke("crl.pem").toString(),
            "ssl_cert_login_from",
            "common_name",
            "password_hashing_module",
            "warren_password_hashing_argon2id"));
    settings.putAll(
        Map.of(
            "auth_mechanisms.1", "ANONYMOUS",
            "auth_mechanisms.2", "EXTERNAL",
            "auth_mechanisms.10", "PLAIN",
            "credential_validator.validation_backend",
                "rabbit_credential_validator_min_password_length"));
    node = Node.start(Configuration.of(settings));
    node.ready().join();
    assertThat(plain("add_user", "app", "tiny").failedWith(65)).contains("at least 5 characters");
    plain("add_user", "app", "long enough").succeeded();
    plain("set_permissions", "app", ".*", ".*", ".*").succeeded();
    plain("set_user_tags", "app", "monitoring").succeeded();
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @AfterEach
  void disconnect() {
    clients.close();
  }

  private static Cli plain(String... args) {
    return Cli.alone(
        "",
        Stream.concat(Stream.of("-n", node.adminAddress().toString()), Stream.of(args)).toList());
  }

  private static Cli secure(Object... args) {
    return Cli.alone(
        "",
        Stream.concat(Stream.of("-n", node.secureAdminAddress().orElseThrow()), Stream.of(args))
            .map(Object::toString)
            .toList());
  }

  private static ConnectionFactory factory(SSLContext context) {
    var factory = new ConnectionFactory();
    factory.setHost("127.0.0.1");
    factory.setPort(node.secureAmqpAddresses().get(0).port());
    factory.setAutomaticRecoveryEnabled(false);
    factory.useSslProtocol(context);
    factory.enableHostnameVerification();
    return factory;
  }

  private static ConnectionFactory external(SSLContext context) {
    ConnectionFactory factory = factory(context);
    factory.setSaslConfig(DefaultSaslConfig.EXTERNAL);
    return factory;
  }

  private List<String> offeredTo(Issued certificate) throws Exception {
    List<String> offered = new ArrayList<>();
    ConnectionFactory factory = factory(authority.context(certificate));
    factory.setSaslConfig(
        mechanisms -> {
          offered.addAll(List.of(mechanisms));
          return DefaultSaslConfig.ANONYMOUS.getSaslMechanism(mechanisms);
        });
    assertThat(clients.connect(factory).isOpen()).isTrue();
    return offered;
  }

  @Test
  void mechanismsComeInTheirOrderAndExternalNeedsACertificate() throws Exception {
    assertThat(offeredTo(app)).containsExactly("ANONYMOUS", "EXTERNAL", "PLAIN");
    assertThat(offeredTo(null)).containsExactly("ANONYMOUS", "PLAIN");
  }

  @Test
  void aCertificateLogsItsUserInAndMessagesFlow() throws Exception {
    Channel channel = clients.connect(external(authority.context(app))).createChannel();
    channel.confirmSelect();
    String queue = channel.queueDeclare().getQueue();
    String large = "x".repeat(3 << 20);
    put(channel, queue, "small", large, large);
    assertThat(AmqpClients.drain(channel, queue)).containsExactly("small", large, large);
    assertThat(
            plain(
                    "list_connections",
                    "user",
                    "ssl",
                    "auth_mechanism",
                    "ssl_protocol",
                    "peer_cert_subject")
                .succeeded())
        .contains("app\ttrue\tEXTERNAL\ttlsv1.3\tCN=app,O=Shop");
    assertThat(plain("listeners").succeeded()).contains("amqp/ssl", "admin/ssl");
  }

  @Test
  void strangersAndRevokedCertificatesAreTurnedAway() throws Exception {
    for (String subject : List.of("CN=nobody", "O=No name")) {
      assertThatThrownBy(
              () ->
                  clients.connect(external(authority.context(authority.issue("unknown", subject)))))
          .isInstanceOf(AuthenticationFailureException.class);
    }
    Path elsewhere = Files.createDirectories(folder.resolve("elsewhere"));
    Issued forged = new AuthorityFixture(elsewhere, "ca").issue("forged", "CN=app");
    assertThatThrownBy(() -> clients.connect(external(authority.context(forged))))
        .isInstanceOf(IOException.class);

    Issued stolen = authority.issue("stolen", "CN=app");
    ConnectionFactory resuming = external(authority.context(stolen));
    assertThat(clients.connect(resuming).isOpen()).isTrue();
    authority.revoke("crl.pem", stolen);
    assertThatThrownBy(() -> clients.connect(resuming)).isInstanceOf(IOException.class);
  }

  @Test
  void aNewCertificateIsShownOnBothPortsAndOpenConnectionsStay() throws Exception {
    Channel before = clients.connect(factory(authority.context(null))).createChannel();
    Issued next = authority.server("node");
    for (int port :
        List.of(
            node.secureAmqpAddresses().get(0).port(),
            node.secureAdminAddress().orElseThrow().port())) {
      try (var socket =
          (SSLSocket)
              authority
                  .context(null)
                  .getSocketFactory()
                  .createSocket(InetAddress.getLoopbackAddress(), port)) {
        assertThat(socket.getSession().getPeerCertificates()[0]).isEqualTo(next.certificate());
      }
    }
    assertThat(before.queueDeclare().getQueue()).isNotEmpty();
  }

  @Test
  void theCommandLineUsesTlsWithAPasswordOrACertificate() {
    secure("list_users", "--tls-cacert", authority.file()).succeeded();
    secure(
            "status",
            "--tls-cacert",
            authority.file(),
            "--username",
            "app",
            "--password",
            "long enough")
        .succeeded();
    assertThat(
            secure(
                    "list_users",
                    "--tls-cacert",
                    authority.file(),
                    "--tls-cert",
                    app.certificateFile(),
                    "--tls-key",
                    app.keyFile())
                .failedWith(77))
        .contains("user 'app'", "administrator");
    assertThat(secure("status", "--tls").failedWith(69)).contains("TLS", "--tls-cacert");
    assertThat(secure("status").failedWith(69)).contains("--tls");
    assertThat(plain("status", "--tls").failedWith(69)).contains("TLS");
  }

  @Test
  void aSlowHashIsExportedImportedAndVerified() {
    String exported = plain("export_definitions", "-").succeeded();
    assertThat(exported).contains("warren_password_hashing_argon2id");
    Cli.alone(
            exported.replace("\"app\"", "\"twin\""),
            List.of("-n", node.adminAddress().toString(), "import_definitions", "-"))
        .succeeded();
    plain("authenticate_user", "twin", "long enough").succeeded();
    plain("authenticate_user", "twin", "long enougH").failedWith(65);
    plain("change_password", "twin", "changed").succeeded();
    plain("authenticate_user", "twin", "long enough").failedWith(65);
  }
}
