package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.flags.Feature;
import dev.warren.flags.Stability;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.flags.FeatureSection;
import dev.warren.internal.membership.Membership;
import dev.warren.internal.server.Build;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;

/** Enabling flags on three nodes while migrations fail or hang and nodes die. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class FlagMigrationTest {
  private static final List<String> FLAGS =
      List.of("fails", "absent", "own", "others", "first", "second", "post", "all_die", "base");

  /** Such as "n1 migrate fails" and "n1 post fails true". */
  private final List<String> events = new CopyOnWriteArrayList<>();

  private final Set<String> failing = ConcurrentHashMap.newKeySet();
  private final Map<String, CountDownLatch> held = new ConcurrentHashMap<>();
  private TestCluster cluster;

  @BeforeAll
  void start() {
    cluster = TestCluster.builder().nodes(3).build();
    cluster.nodes().forEach(node -> Builds.use(node, buildFor(node, FLAGS)).start());
    cluster.awaitServing();
  }

  @AfterAll
  void stop() {
    cluster.close();
  }

  @Test
  void aFailedMigrationLeavesTheFlagDisabledEverywhere() {
    failing.add("n2 migrate fails");
    assertThat(
            Cli.attempt(cluster.node(1), "enable_feature_flag", "--opt-in", "fails").failedWith(70))
        .contains("failed on n2", "no room");
    awaitEverywhere("fails", "disabled");
    awaitEvent("n2 post fails false");
    failing.clear();
    Flags.enable(cluster.node(1), "fails");
    for (TestNode node : cluster.nodes()) {
      assertThat(Flags.switchOf(node, "fails").isEnabled()).isTrue();
      awaitEvent(node + " post fails true");
    }
  }

  @Test
  void aMemberThatWasDownMigratesBeforeItServesAndOnlyOnce() {
    TestNode away = cluster.followers().get(0);
    away.stop();
    Flags.enable(cluster.leader(), "absent");
    CountDownLatch release = hold(away + " migrate absent");
    away.start();
    Flags.awaitDetail(away, "running the migration of the feature flag 'absent'");
    assertThat(Flags.switchOf(away, "absent").isEnabled()).isFalse();
    release.countDown();
    away.awaitServing();
    assertThat(Flags.switchOf(away, "absent").isEnabled()).isTrue();
    Flags.soon()
        .until(
            () ->
                Builds.inside(away)
                        .store()
                        .localView()
                        .get(FeatureSection.INSTANCE)
                        .getFeaturesOrThrow("warren/absent")
                        .getMigratedOnCount()
                    == 3);
    away.restart().awaitServing();
    assertThat(events).containsOnlyOnce(away + " migrate absent", away + " post absent true");
  }

  @ParameterizedTest(name = "while {1} {2}")
  @org.junit.jupiter.params.provider.CsvSource({
    "own, coordinator, migrate own",
    "others, follower, migrate others",
    "second, follower, migrate first",
    "post, coordinator, post post true"
  })
  void anEnableOutlivesItsCoordinator(String flag, String who, String step) {
    TestNode coordinator = cluster.leader();
    TestNode other = cluster.followers().get(0);
    String event = (who.equals("coordinator") ? coordinator : other) + " " + step;
    CountDownLatch release = hold(event);
    CompletableFuture<Cli> request = enableInBackground(coordinator, flag);
    awaitEvent(event);
    coordinator.kill();
    release.countDown();
    assertThat(request.join().exitCode()).as("%s", request.join()).isIn(0, 75);
    Flags.soon().until(() -> Flags.switchOf(other, flag).isEnabled());
    coordinator.start();
    cluster.awaitServing();
    awaitEverywhere(flag, "enabled");
    cluster.nodes().forEach(node -> awaitEvent(node + " post " + flag + " true"));
  }

  @Test
  void anEnableResumesAfterEveryNodeDied() {
    CountDownLatch release = hold("n1 migrate all_die");
    CompletableFuture<Cli> request = enableInBackground(cluster.node(1), "all_die");
    awaitEverywhere("all_die", "state_changing");
    List.of(2, 3, 1).forEach(number -> cluster.node(number).kill());
    request.join().failedWith(75);
    release.countDown();
    cluster.nodes().forEach(TestNode::start);
    cluster.awaitServing();
    awaitEverywhere("all_die", "enabled");
  }

  @Test
  void aMigrationThatHangsIsInterruptedAndRolledBack() {
    try (TestCluster alone =
        TestCluster.builder().nodes(1).set("feature_flags.migration_timeout", "1000").build()) {
      TestNode node =
          Builds.use(alone.node(1), buildFor(alone.node(1), List.of("hangs")))
              .start()
              .awaitServing();
      hold("n1 migrate hangs");
      assertThat(Cli.attempt(node, "enable_feature_flag", "--opt-in", "hangs").failedWith(69))
          .contains("n1 did not finish", "rolled back");
      assertThat(Flags.state(node, "hangs")).isEqualTo("disabled");
      awaitEvent("n1 post hangs false");
    }
  }

  @Test
  void aJoinerWhoseMigrationFailsHarmsNobody() {
    try (TestCluster pair = TestCluster.builder().nodes(1).spares(1).build()) {
      pair.nodes()
          .forEach(
              node -> Builds.use(node, buildFor(node, List.of("joined", "later", "mine"))).start());
      pair.awaitServing();
      TestNode member = pair.node(1);
      TestNode joiner = pair.node(2);
      Flags.enable(member, "joined");
      Flags.enable(joiner, "mine");
      Membership joining = Builds.inside(joiner).membership();
      HostPort seed = Builds.inside(member).clusterAddress();
      assertThatThrownBy(() -> Futures.join(joining.join(seed, false, Duration.ofMinutes(1))))
          .hasMessageContaining("the feature flag 'mine'");

      failing.add("n2 migrate joined");
      CompletableFuture<Boolean> joined = joining.join(seed, true, Duration.ofMinutes(1));
      Flags.awaitDetail(joiner, "the migration of the feature flag 'joined' failed on n2");
      assertThat(Flags.switchOf(member, "joined").isEnabled()).isTrue();
      Admin.of(member).declareQueue("still-writable");
      Flags.enable(member, "later");

      failing.clear();
      assertThat(joined.join()).isTrue();
      assertThat(
              Stream.of("joined", "later", "mine")
                  .map(flag -> Flags.switchOf(joiner, flag).isEnabled()))
          .containsExactly(true, true, false);
    }
  }

  @Test
  void aFlagIsNotEnabledOnANodeBeforeItsDependencyHasMigratedThere() {
    TestNode away = cluster.followers().get(0);
    away.stop();
    Flags.enable(cluster.leader(), "plain");
    CountDownLatch release = hold(away + " migrate base");
    away.start();
    Flags.soon().until(() -> Flags.state(away, "plain").equals("enabled"));
    assertThat(Flags.switchOf(away, "plain").isEnabled()).isFalse();
    release.countDown();
    assertThat(Flags.switchOf(away.awaitServing(), "plain").isEnabled()).isTrue();
  }

  private Build buildFor(TestNode node, List<String> flags) {
    return Builds.with(
        Stream.concat(
                flags.stream()
                    .filter("base"::equals)
                    .map(base -> Feature.flag("plain", Stability.EXPERIMENTAL).dependsOn(base)),
                flags.stream()
                    .map(
                        flag ->
                            Feature.flag(flag, Stability.EXPERIMENTAL)
                                .dependsOn(
                                    flag.equals("second") ? new String[] {"first"} : new String[0])
                                .migration(() -> happen(node + " migrate " + flag))
                                .postEnable(
                                    enabled -> happen(node + " post " + flag + " " + enabled))))
            .toArray(Feature.Builder[]::new));
  }

  private void happen(String event) {
    events.add(event);
    if (failing.contains(event)) {
      throw new IllegalStateException("no room");
    }
    try {
      held.getOrDefault(event, new CountDownLatch(0)).await();
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  private CountDownLatch hold(String event) {
    return held.computeIfAbsent(event, unused -> new CountDownLatch(1));
  }

  private static CompletableFuture<Cli> enableInBackground(TestNode node, String flag) {
    return CompletableFuture.supplyAsync(
        () -> Cli.attempt(node, "enable_feature_flag", "--opt-in", flag),
        task -> new Thread(task).start());
  }

  private void awaitEvent(String event) {
    Flags.soon().untilAsserted(() -> assertThat(events).contains(event));
  }

  private void awaitEverywhere(String flag, String state) {
    for (TestNode node : cluster.nodes()) {
      Flags.soon()
          .untilAsserted(
              () -> {
                assertThat(Flags.state(node, flag)).isEqualTo(state);
                assertThat(Flags.switchOf(node, flag).isEnabled())
                    .isEqualTo(state.equals("enabled"));
              });
    }
  }
}
