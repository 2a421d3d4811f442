package dev.warren.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.LoggerContext;
import com.google.common.collect.Iterators;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.sun.management.UnixOperatingSystemMXBean;
import dev.warren.server.WarrenNode;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Field;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Security;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.logging.LogManager;
import org.slf4j.LoggerFactory;

/** An application that starts and stops nodes, in a JVM where nothing else could have leaked. */
final class EmbeddingHost {
  private EmbeddingHost() {}

  public static void main(String[] args) throws Exception {
    Map<String, Object> globals = globals();
    Set<Thread> threads = Thread.getAllStackTraces().keySet();
    round();
    awaitOnly(threads);
    // By now the JVM has opened the jars and devices that it keeps open.
    long files = openFiles();
    int rounds = Integer.parseInt(args[0]);
    for (int round = 1; round < rounds; round++) {
      round();
    }
    Path faulty = Files.writeString(Path.of("faulty.json"), "{\"queues\": 1}");
    assertThatThrownBy(() -> WarrenNode.builder().definitions(faulty).start())
        .hasMessageContaining("queues");

    awaitOnly(threads);
    assertThat(openFiles()).isLessThanOrEqualTo(files);
    assertThat(Path.of(System.getProperty("java.io.tmpdir"))).isEmptyDirectory();
    assertThat(globals()).isEqualTo(globals);
    System.out.printf("%d rounds: %d open files, from %d%n", rounds, openFiles(), files);
  }

  private static void round() throws Exception {
    try (WarrenNode node =
        WarrenNode.builder()
            .definitions(EmbeddingHost.class.getResource("embedded.json"))
            .set("management.tcp.port", "0")
            .set("prometheus.tcp.port", "0")
            .start()) {
      ConnectionFactory factory = new ConnectionFactory();
      factory.setUri(node.amqpUri());
      try (Connection connection = factory.newConnection()) {
        Channel channel = connection.createChannel();
        channel.confirmSelect();
        channel.basicPublish("", "jobs", null, new byte[] {7});
        channel.waitForConfirmsOrDie();
        assertThat(channel.basicGet("jobs", true).getBody()).containsExactly(7);
      }
      assertThat(listQueues(node.httpAddresses().get(0))).contains(" 200 ", "jobs");
    }
  }

  /** By a bare socket, since the JDK's HTTP clients leave threads of their own. */
  private static String listQueues(InetSocketAddress http) throws IOException {
    String login = Base64.getEncoder().encodeToString("guest:guest".getBytes(UTF_8));
    String request =
        "GET /api/queues HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nAuthorization: Basic ";
    try (Socket socket = new Socket(http.getAddress(), http.getPort())) {
      socket.getOutputStream().write((request + login + "\r\n\r\n").getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private static void awaitOnly(Set<Thread> own) {
    await()
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .atMost(Duration.ofSeconds(20))
        .untilAsserted(
            () ->
                assertThat(Thread.getAllStackTraces().keySet())
                    .filteredOn(thread -> !own.contains(thread))
                    .extracting(Thread::getName)
                    // The JDK's own, of which a JVM has one set.
                    .filteredOn(
                        name ->
                            !name.matches(
                                "CompletableFutureDelayScheduler|ForkJoinPool.commonPool.*"))
                    .isEmpty());
  }

  /** Sockets, and so ports, count too. */
  private static long openFiles() {
    return ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
        .getOpenFileDescriptorCount();
  }

  private static Map<String, Object> globals() throws ReflectiveOperationException {
    var julRoot = LogManager.getLogManager().getLogger("");
    var logback = (LoggerContext) LoggerFactory.getILoggerFactory();
    Field hooks = Class.forName("java.lang.ApplicationShutdownHooks").getDeclaredField("hooks");
    hooks.setAccessible(true);
    // The JDK fills this property in when it is first asked for the zone.
    var zone = ZoneId.systemDefault();
    return Map.of(
        "zone",
        zone,
        "properties",
        new HashMap<>(System.getProperties()),
        "streams",
        List.of(System.out, System.err),
        "uncaught",
        Optional.ofNullable(Thread.getDefaultUncaughtExceptionHandler()),
        "hooks",
        Set.copyOf(((Map<?, ?>) hooks.get(null)).keySet()),
        "providers",
        List.of(Security.getProviders()),
        "jul",
        List.of(julRoot.getLevel(), List.of(julRoot.getHandlers())),
        "logback",
        logback.getLoggerList().stream()
            .filter(logger -> logger.getLevel() != null || logger.iteratorForAppenders().hasNext())
            .map(
                logger ->
                    logger.getName()
                        + " "
                        + logger.getLevel()
                        + " "
                        + Iterators.toString(logger.iteratorForAppenders()))
            .toList());
  }
}
