package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.Delivery;
import dev.warren.internal.auth.AuthorityFixture;
import dev.warren.internal.cli.Main;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Node;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;

/** The outputs of the log that lead to a socket: syslog, and the exchange. */
class LogOutputsTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final int PATIENCE_MILLIS = 30_000;

  @TempDir Path dir;
  private final LoggerContext context = new LoggerContext();
  private final Logger log = context.getLogger("dev.warren.Test");

  @AfterEach
  void closeOutputs() {
    context.stop();
  }

  private Logging start(String... keysAndValues) {
    Map<String, String> settings =
        new HashMap<>(Map.of("log.console", "false", "log.dir", dir.toString(), "node.name", "n1"));
    for (int i = 0; i < keysAndValues.length; i += 2) {
      settings.put(keysAndValues[i], keysAndValues[i + 1]);
    }
    context.setMDCAdapter(new LogbackMDCAdapter());
    context.start();
    var logging = new Logging(context, Configuration.of(settings));
    logging.apply();
    return logging;
  }

  private void startSyslog(int port, String... more) {
    start(
        Stream.concat(
                Stream.of(
                    "log.syslog",
                    "true",
                    "log.syslog.ip",
                    "127.0.0.1",
                    "log.syslog.port",
                    "" + port),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private static Socket accept(ServerSocket server) throws IOException {
    server.setSoTimeout(PATIENCE_MILLIS);
    Socket socket = server.accept();
    socket.setSoTimeout(PATIENCE_MILLIS);
    return socket;
  }

  private static String frame(Socket socket) throws IOException {
    var in = new DataInputStream(socket.getInputStream());
    int length = 0;
    for (int digit = in.readByte(); digit != ' '; digit = in.readByte()) {
      length = length * 10 + digit - '0';
    }
    return new String(in.readNBytes(length), UTF_8);
  }

  private void awaitInFile(String text) {
    await()
        .pollDelay(Duration.ZERO)
        .until(() -> Files.readString(dir.resolve("n1.log")).contains(text));
  }

  @Test
  void aDatagramHoldsOneWholeEntryUpToItsLimit() throws IOException {
    try (var server = new DatagramSocket(0, LOOPBACK)) {
      server.setSoTimeout(PATIENCE_MILLIS);
      startSyslog(server.getLocalPort(), "log.syslog.level", "warning");
      log.info("hidden");
      log.warn("one\ntwo", new IllegalStateException("cause"));
      log.error("é".repeat(10_000));
      List<String> received = new ArrayList<>();
      while (received.size() < 2) {
        var packet = new DatagramPacket(new byte[1 << 16], 1 << 16);
        server.receive(packet);
        received.add(new String(packet.getData(), 0, packet.getLength(), UTF_8));
      }
      assertThat(received.get(0))
          .matches(
              "<28>\\w{3} [ \\d]\\d \\d\\d:\\d\\d:\\d\\d \\S+ rabbitmq\\[\\d+]: one\\\\ntwo, java.lang.IllegalStateException: cause, at .*");
      assertThat(received.get(1)).startsWith("<27>").endsWith("é");
      assertThat(received.get(1).getBytes(UTF_8).length).isBetween(8191, 8192);
    }
  }

  @Test
  void aServerThatStopsReadingCostsLinesAndNotTheNode() throws IOException {
    try (var server = new ServerSocket(0, 1, LOOPBACK)) {
      startSyslog(
          server.getLocalPort(), "log.syslog.transport", "tcp", "log.file.level", "warning");
      log.info("first");
      try (Socket stalled = accept(server)) {
        assertThat(frame(stalled)).endsWith(": first");
        String line = "x".repeat(60_000);
        for (long bytes = 0;
            bytes < 5L * SyslogAppender.BACKLOG_BYTES_MAX;
            bytes += line.length()) {
          log.info(line);
        }
      }
      try (Socket again = accept(server)) {
        String last = frame(again);
        while (!last.contains("lines were not sent")) {
          last = frame(again);
        }
        assertThat(last).matches(".*: [1-9]\\d* lines were not sent to syslog.*");
      }
      awaitInFile("Cannot send to syslog");
    }
  }

  @Test
  void overTlsLinesWaitForAServerWithTheRightName() throws Exception {
    var authority = new AuthorityFixture(dir, "ca");
    int port;
    try (ServerSocket misnamed =
        authority
            .context(authority.issue("other", "CN=other"))
            .getServerSocketFactory()
            .createServerSocket(0, 1, LOOPBACK)) {
      port = misnamed.getLocalPort();
      startSyslog(
          port,
          "log.syslog.transport",
          "tls",
          "log.syslog.ssl_options.cacertfile",
          authority.file().toString(),
          "log.syslog.protocol",
          "rfc5424",
          "log.syslog.facility",
          "local0",
          "log.syslog.identity",
          "mq");
      log.info("secret");
      try (Socket refused = accept(misnamed)) {
        assertThatThrownBy(() -> frame(refused)).isInstanceOf(IOException.class);
      }
      awaitInFile("Cannot send to syslog");
    }
    try (ServerSocket server =
            authority
                .context(authority.server("syslog"))
                .getServerSocketFactory()
                .createServerSocket(port, 1, LOOPBACK);
        Socket socket = accept(server)) {
      assertThat(frame(socket)).matches("<134>1 \\d{4}-\\S+T\\S+ \\S+ mq \\d+ - - secret");
    }
  }

  private static int setLevel(Node node, String level) {
    return Main.run(
        List.of("-n", node.adminAddress().toString(), "set_log_level", level),
        Map.of(),
        InputStream.nullInputStream(),
        OutputStream.nullOutputStream(),
        OutputStream.nullOutputStream());
  }

  @Test
  void theExchangeGetsLinesByLevelAndNoFloodFromTheMessagePath() throws Exception {
    Logging logging =
        start(
            "data_dir",
            dir.resolve("data").toString(),
            "listeners.tcp.1",
            "0",
            "admin.listener",
            "0",
            "cluster.listener",
            "0",
            "log.exchange",
            "true",
            "log.exchange.formatter",
            "json",
            "log.exchange.formatter.json.field_map",
            "msg *:-");
    try (Node node = logging.startNode()) {
      node.ready().join();
      var factory = new ConnectionFactory();
      factory.setUri("amqp://" + node.amqpAddresses().get(0));
      try (Connection connection = factory.newConnection()) {
        Channel channel = connection.createChannel();
        String queue = channel.queueDeclare().getQueue();
        channel.queueBind(queue, "amq.rabbitmq.log", "#");
        BlockingQueue<Delivery> lines = new LinkedBlockingQueue<>();
        channel.basicConsume(queue, true, (tag, line) -> lines.add(line), tag -> {});

        log.debug("hidden");
        log.warn("first");
        Delivery first = lines.poll(PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
        assertThat(new String(first.getBody(), UTF_8)).isEqualTo("{\"msg\":\"first\"}");
        assertThat(first.getEnvelope().getRoutingKey()).isEqualTo("warning");
        assertThat(first.getProperties().getContentType()).isEqualTo("application/json");
        assertThat(first.getProperties().getHeaders().get("node")).hasToString("n1");
        assertThat(first.getProperties().getTimestamp()).isNotNull();

        assertThat(setLevel(node, "loud")).isEqualTo(64);
        assertThat(setLevel(node, "none")).isZero();
        log.error("hidden");
        assertThat(setLevel(node, "debug")).isZero();
        context.getLogger("dev.warren.internal.broker.events.EventPump").warn("hidden");
        long start = System.nanoTime();
        for (int i = 0; i < 100; i++) {
          context.getLogger("dev.warren.internal.broker.messaging.Any").warn("loop {}", i);
        }
        long seconds = Duration.ofNanos(System.nanoTime() - start).toSeconds();
        log.debug("last");
        List<String> rest = new ArrayList<>();
        while (!rest.contains("{\"msg\":\"last\"}")) {
          rest.add(new String(lines.poll(PATIENCE_MILLIS, TimeUnit.MILLISECONDS).getBody(), UTF_8));
        }
        assertThat(rest)
            .startsWith("{\"msg\":\"loop 0\"}")
            .hasSizeLessThanOrEqualTo(2 + (int) seconds);
        assertThat(dir.resolve("n1.log")).content().contains("[debug] last");
      }
    }
  }
}
