package dev.warren.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.warren.internal.common.Futures;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Node;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WarrenNodeTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  @TempDir Path folder;

  private Map<String, String> settings(String... more) {
    Map<String, String> settings =
        new HashMap<>(
            Map.of(
                "node.name",
                "embedded",
                "data_dir",
                folder.resolve("data").toString(),
                "listeners.tcp.1",
                "0",
                "admin.listener",
                "0",
                "cluster.listener",
                "0"));
    for (int i = 0; i < more.length; i += 2) {
      settings.put(more[i], more[i + 1]);
    }
    return settings;
  }

  private static List<String> ownThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(
            name ->
                name.contains("embedded")
                    || name.startsWith("warren-")
                    || name.startsWith("JvmPause"))
        .toList();
  }

  @Test
  void aClosedNodeLeavesNoThreadPortOrLock() {
    String port = "0";
    for (int run = 0; run < 2; run++) {
      WarrenNode node = WarrenNode.start(settings("admin.listener", port));
      try (node) {
        node.awaitServing(TIMEOUT);
        assertThat(ownThreads()).isNotEmpty();
        port = Integer.toString(node.adminAddress().getPort());
      }
      assertThat(node.isServing()).isFalse();
      assertThat(node.terminated()).isCompleted();
      await().untilAsserted(() -> assertThat(ownThreads()).isEmpty());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"admin.listener", "cluster.listener"})
  void aTakenPortIsAnExceptionAndLeavesNothingBehind(String key) throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThatThrownBy(
              () -> WarrenNode.start(settings(key, Integer.toString(taken.getLocalPort()))))
          .isInstanceOf(WarrenException.class)
          .hasMessageContaining(key);
    }
    await().untilAsserted(() -> assertThat(ownThreads()).isEmpty());
  }

  @Test
  void faultyDefinitionsAtBootStopTheNodeAndSayWhy() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("definitions.json"),
            "{\"queues\": [{\"vhost\": \"nowhere\", \"name\": \"q\"}]}");
    try (WarrenNode node = WarrenNode.start(settings("load_definitions", file.toString()))) {
      assertThatThrownBy(() -> node.awaitServing(TIMEOUT)).hasMessageContaining("nowhere");
      assertThat(node.terminated()).isCompletedExceptionally();
    }
  }

  @Test
  void aNodeThatCannotServeSaysWhatItWaitsFor() throws IOException {
    Path file = Files.writeString(folder.resolve("definitions.json"), "{}");
    try (WarrenNode node =
        WarrenNode.start(
            settings(
                "load_definitions",
                file.toString(),
                "cluster_formation.target_cluster_size_hint",
                "3"))) {
      await()
          .atMost(TIMEOUT)
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> node.awaitServing(Duration.ZERO))
                      .hasMessageContaining("wait for 3 members"));
    }
  }

  @Test
  void aNodeThatJoinsBeforeItEverServedBecomesReady() {
    var waiting =
        settings(
            "node.name",
            "embedded-joiner",
            "data_dir",
            folder.resolve("joiner").toString(),
            "cluster_formation.peer_discovery_backend",
            "dns",
            "cluster_formation.dns.hostname",
            "localhost");
    try (Node seed = Node.start(Configuration.of(settings()));
        Node joiner = Node.start(Configuration.of(waiting))) {
      Futures.join(seed.ready());
      assertThat(joiner.ready()).isNotDone();
      Futures.join(joiner.membership().join(seed.clusterAddress(), false, TIMEOUT));
      assertThat(joiner.ready()).succeedsWithin(TIMEOUT);
    }
  }
}
