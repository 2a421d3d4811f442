package dev.warren.internal.benchmarks.messaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.rabbitmq.client.Channel;
import com.sun.net.httpserver.HttpServer;
import com.unboundid.ldap.listener.InMemoryDirectoryServer;
import com.unboundid.ldap.listener.InMemoryDirectoryServerConfig;
import com.unboundid.ldap.listener.InMemoryListenerConfig;
import com.unboundid.ldap.sdk.Attribute;
import com.unboundid.ldap.sdk.LDAPException;
import dev.warren.internal.benchmarks.harness.Clients;
import dev.warren.internal.benchmarks.harness.TestProcesses;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Compares publishing as an internal user with publishing as a user of a cached backend, on one
 * node. The two take turns, so that the machine's noise meets both. Each argument is http or ldap;
 * by default both run.
 */
public final class AuthBenchmark {
  private static final String QUEUE = "warren-benchmark";
  private static final String BASE = "dc=example";
  private static final int KEYS = 100;

  /** For each user, since one socket can be lastingly faster than another. */
  private static final int CONNECTIONS = 10;

  private static final int BATCH = 20_000;
  private static final int WARM_UP_ROUNDS = 30;
  private static final int ROUNDS = 100;

  private AuthBenchmark() {}

  public static void main(String[] args) throws IOException, InterruptedException, LDAPException {
    List<String> given = List.of(args);
    for (String backend : given.isEmpty() ? List.of("http", "ldap") : given) {
      switch (backend) {
        case "http" -> withHttp();
        case "ldap" -> withLdap();
        default -> throw new IllegalArgumentException("expected http or ldap, not " + backend);
      }
    }
  }

  private static void withHttp() throws IOException, InterruptedException {
    HttpServer service =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    service.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, "allow".length());
            exchange.getResponseBody().write("allow".getBytes(UTF_8));
          }
        });
    service.start();
    try {
      String url = "http://127.0.0.1:" + service.getAddress().getPort();
      compare(
          "http",
          Stream.of("user", "vhost", "resource", "topic")
              .collect(
                  Collectors.toMap(
                      path -> "auth_http." + path + "_path", path -> url + "/" + path)));
    } finally {
      service.stop(0);
    }
  }

  private static void withLdap() throws IOException, InterruptedException, LDAPException {
    var config = new InMemoryDirectoryServerConfig(BASE);
    config.setListenerConfigs(
        InMemoryListenerConfig.createLDAPConfig(
            "plain", InetAddress.getLoopbackAddress(), 0, null));
    config.addAdditionalBindCredentials("cn=app", "guest");
    try (var directory = new InMemoryDirectoryServer(config)) {
      directory.add(BASE, new Attribute("objectClass", "domain"), new Attribute("dc", "example"));
      directory.startListening();
      String query = "{exists, \"" + BASE + "\"}";
      compare(
          "ldap",
          Map.of(
              "auth_ldap.servers.1",
              "127.0.0.1:" + directory.getListenPort(),
              "auth_ldap.user_dn_pattern",
              "cn=${username}",
              "auth_ldap.queries.resource_access",
              query,
              "auth_ldap.queries.topic_access",
              query));
    }
  }

  private static void compare(String backend, Map<String, String> settings)
      throws IOException, InterruptedException {
    TestCluster.Builder plan =
        TestProcesses.plan(1)
            .set("messaging.threads", "1")
            .set("auth_backends.1", "internal")
            .set("auth_backends.2", "cache")
            .set("auth_cache.cached_backend", backend);
    settings.forEach(plan::set);
    try (TestCluster cluster = plan.start();
        var clients = new Clients()) {
      TestNode node = cluster.node(1);
      Channel consuming = clients.channel(node.amqpUri());
      consuming.queueDeclare(QUEUE, true, false, false, null);
      consuming.queueBind(QUEUE, "amq.topic", "#");
      var arrivals = new Semaphore(0);
      consuming.basicConsume(QUEUE, true, (tag, message) -> arrivals.release(), tag -> {});

      List<Channel> publishers = new ArrayList<>();
      for (int i = 0; i < 2 * CONNECTIONS; i++) {
        publishers.add(
            clients.channel(
                node.amqpUri().replaceFirst("guest:", i < CONNECTIONS ? "guest:" : "app:")));
      }

      long[] nanos = new long[2];
      List<Double> ratios = new ArrayList<>();
      for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
        long[] pair = new long[2];
        for (int turn = 0; turn < 2; turn++) {
          int who = (round + turn) & 1;
          pair[who] =
              timeBatch(
                  publishers.get(who * CONNECTIONS + Math.floorMod(round >> 1, CONNECTIONS)),
                  arrivals);
          nanos[who] += round < 0 ? 0 : pair[who];
        }
        if (round >= 0) {
          ratios.add((double) pair[0] / pair[1]);
        }
      }
      report(backend, nanos, ratios);
    }
  }

  private static long timeBatch(Channel channel, Semaphore arrivals)
      throws IOException, InterruptedException {
    List<String> keys = IntStream.range(0, KEYS).mapToObj(number -> "orders." + number).toList();
    byte[] body = new byte[16];
    long startNanos = System.nanoTime();
    for (int i = 0; i < BATCH; i++) {
      channel.basicPublish("amq.topic", keys.get(i % KEYS), null, body);
    }
    if (!arrivals.tryAcquire(BATCH, 1, TimeUnit.MINUTES)) {
      throw new IOException("a batch has not arrived in a minute");
    }
    return System.nanoTime() - startNanos;
  }

  private static void report(String backend, long[] nanos, List<Double> ratios) {
    Collections.sort(ratios);
    double messages = 1e9 * ROUNDS * BATCH;
    // The ranks that hold the median with 95% confidence.
    int margin = (int) Math.ceil(Math.sqrt(ROUNDS));
    System.out.printf(
        Locale.ROOT,
        "internal %,.0f/s, %s %,.0f/s; median ratio of a round %.3f (%.3f to %.3f)%n",
        messages / nanos[0],
        backend,
        messages / nanos[1],
        ratios.get(ROUNDS / 2),
        ratios.get(ROUNDS / 2 - margin),
        ratios.get(ROUNDS / 2 + margin));
  }
}
