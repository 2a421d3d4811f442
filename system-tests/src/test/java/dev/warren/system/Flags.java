package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.warren.admin.v1.EnableFeatureFlagRequest;
import dev.warren.admin.v1.FeatureFlag;
import dev.warren.admin.v1.FeatureServiceGrpc;
import dev.warren.admin.v1.ListFeatureFlagsRequest;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.flags.Switch;
import dev.warren.internal.flags.Switchboard;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What the tests of feature flags share. */
final class Flags {
  private Flags() {}

  static FeatureServiceGrpc.FeatureServiceBlockingStub service(TestNode node) {
    return FeatureServiceGrpc.newBlockingStub(node.admin())
        .withDeadlineAfter(Duration.ofMinutes(1));
  }

  /** As the node has it, or "absent". */
  static String state(TestNode node, String flag) {
    return service(node)
        .listFeatureFlags(ListFeatureFlagsRequest.newBuilder().setLocal(true).build())
        .getFlagsList()
        .stream()
        .filter(each -> each.getName().equals(flag))
        .map(FeatureFlag::getState)
        .findFirst()
        .orElse("absent");
  }

  static WriteResult enable(TestNode node, String name) {
    return service(node)
        .enableFeatureFlag(
            EnableFeatureFlagRequest.newBuilder().setName(name).setOptIn(true).build());
  }

  /** What the code that a feature gates would ask. */
  static Switch switchOf(TestNode node, String name) {
    Switchboard board = Builds.inside(node).features().board();
    return board.switchOf(board.registry().find(name).orElseThrow().id());
  }

  static void awaitDetail(TestNode node, String part) {
    soon()
        .untilAsserted(
            () -> assertThat(Builds.inside(node).membership().self().detail()).contains(part));
    assertThat(node.isServing()).isFalse();
  }

  static org.awaitility.core.ConditionFactory soon() {
    return await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofMinutes(1));
  }

  /** Every file's bytes and time. */
  static Map<Path, String> contents(Path folder) throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.toList()) {
        contents.put(
            file,
            Files.getLastModifiedTime(file)
                + " "
                + (Files.isDirectory(file) ? 0 : Arrays.hashCode(Files.readAllBytes(file))));
      }
    }
    return contents;
  }
}
