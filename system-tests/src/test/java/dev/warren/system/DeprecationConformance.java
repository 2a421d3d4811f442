package dev.warren.system;

import static dev.warren.flags.DeprecationPhase.DENIED_BY_DEFAULT;
import static dev.warren.flags.DeprecationPhase.DISCONNECTED;
import static dev.warren.flags.DeprecationPhase.PERMITTED_BY_DEFAULT;
import static dev.warren.flags.DeprecationPhase.REMOVED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.admin.v1.ListDeprecatedFeaturesRequest;
import dev.warren.flags.Feature;
import dev.warren.flags.Stability;
import dev.warren.internal.flags.FeatureSection;
import dev.warren.internal.flags.Switch;
import dev.warren.internal.server.Build;
import dev.warren.internal.store.StoreView;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * RabbitMQ's rules for deprecated features. Each case has features of its own, named by its number.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class DeprecationConformance {
  private static final Feature.Messages CUSTOM =
      new Feature.Messages("fine for now", "no longer", "long gone");

  private final List<String> usersOf11 = new CopyOnWriteArrayList<>();
  private TestCluster cluster;

  abstract int size();

  @BeforeAll
  void start() {
    Build build =
        Builds.with(
            Feature.deprecated("f2", PERMITTED_BY_DEFAULT),
            Feature.deprecated("f3", DENIED_BY_DEFAULT),
            Feature.deprecated("f4", DISCONNECTED),
            Feature.deprecated("f5", REMOVED),
            Feature.deprecated("f6", PERMITTED_BY_DEFAULT),
            Feature.deprecated("f7", DENIED_BY_DEFAULT),
            Feature.deprecated("f8", DISCONNECTED),
            Feature.deprecated("f9", REMOVED),
            Feature.deprecated("f10", DENIED_BY_DEFAULT).usedBy(List::of),
            Feature.deprecated("f11", DENIED_BY_DEFAULT).usedBy(() -> usersOf11),
            Feature.deprecated("f12", PERMITTED_BY_DEFAULT).messages(CUSTOM),
            Feature.deprecated("f13", DENIED_BY_DEFAULT).messages(CUSTOM),
            Feature.deprecated("f14", DISCONNECTED).messages(CUSTOM),
            Feature.deprecated("f15", REMOVED).messages(CUSTOM),
            Feature.deprecated("f16", PERMITTED_BY_DEFAULT),
            Feature.flag("after16", Stability.EXPERIMENTAL)
                .dependsOn("f16")
                .docUrl("https://docs.example/after16"),
            Feature.deprecated("f17", PERMITTED_BY_DEFAULT).docUrl("https://docs.example/f17"),
            Feature.deprecated("f18used", PERMITTED_BY_DEFAULT).usedBy(() -> List.of("a channel")),
            Feature.deprecated("f18idle", PERMITTED_BY_DEFAULT).usedBy(List::of));
    TestCluster.Builder plan =
        TestCluster.builder().nodes(size()).set("deprecated_features.permit.f6", "false");
    List.of("f7", "f8", "f9", "f13", "f16")
        .forEach(name -> plan.set("deprecated_features.permit." + name, "true"));
    cluster = plan.build();
    cluster.nodes().forEach(node -> Builds.use(node, build).start());
    cluster.awaitServing();
  }

  @AfterAll
  void stop() {
    cluster.close();
  }

  @Test
  void case1AnUnknownNameIsUnsupportedAndNotDenied() {
    StoreView before = Builds.inside(cluster.node(1)).store().localView();
    assertThat(Cli.attempt(cluster.node(1), "enable_feature_flag", "f1").failedWith(64))
        .contains("unsupported");
    for (TestNode node : cluster.nodes()) {
      assertThat(Builds.inside(node).features().board().registry().find("f1")).isEmpty();
      assertThat(Builds.inside(node).store().localView().get(FeatureSection.INSTANCE))
          .isEqualTo(before.get(FeatureSection.INSTANCE));
    }
  }

  @Test
  void case2IsPermittedUntilItsFlagIsEnabled() {
    assertEverywhere("f2", true, "will be denied");
    Flags.enable(cluster.node(1), "f2");
    assertEverywhere("f2", false, "denied in this cluster");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "f3, false, denied by default",
    "f4, false, disconnected",
    "f5, false, removed",
    "f6, false, deprecated_features.permit.f6",
    "f7, true, will be denied",
    "f8, false, disconnected",
    "f9, false, removed",
    "f10, false, denied by default",
    "f14, false, long gone",
    "f15, false, long gone"
  })
  void casesDecidedByPhaseAndConfiguration(String name, boolean permitted, String message) {
    assertEverywhere(name, permitted, message);
  }

  @Test
  void case11ADeniedFeatureInUseStopsTheStart() {
    for (TestNode node : cluster.nodes()) {
      usersOf11.add("a channel");
      assertThatThrownBy(node.restart()::awaitServing)
          .hasMessageContainingAll(
              "failed_to_deny_deprecated_features: 'f11'",
              "set deprecated_features.permit.f11 = true");
      usersOf11.clear();
      node.start();
      cluster.awaitServing();
    }
    assertEverywhere("f11", false, "denied by default");
  }

  @ParameterizedTest
  @ValueSource(strings = {"f12", "f13"})
  void cases12And13HaveTheirOwnMessages(String name) {
    assertEverywhere(name, true, "fine for now");
    Flags.enable(cluster.node(1), name);
    assertEverywhere(name, false, "no longer");
  }

  @Test
  void case16AFlagDeniesItForGood() {
    assertEverywhere("f16", true, "will be denied");
    Flags.enable(cluster.node(1), "after16");
    assertEverywhere("f16", false, "'after16'");
    cluster.nodes().forEach(TestNode::restart);
    cluster.awaitServing();
    assertEverywhere("f16", false, "'after16'");
    assertThat(Cli.attempt(cluster.node(1), "permit_deprecated_feature", "f16").failedWith(65))
        .contains("can no longer be permitted");
  }

  @Test
  void case17IsListedAsDeprecatedAndNotAsAFlag() {
    assertThat(Cli.run(cluster.node(1), "list_deprecated_features"))
        .contains("name\tdeprecation_phase\tstate", "f17\tpermitted_by_default\tpermitted");
    assertThat(Flags.state(cluster.node(1), "f17")).isEqualTo("absent");
  }

  @Test
  void case18OnlyTheUsedOneIsListedAndItCannotBeDenied() {
    assertThat(Cli.run(cluster.node(1), "list_deprecated_features", "--used", "-s", "name").lines())
        .containsExactly("f18used");
    assertThat(Cli.run(cluster.node(1), "list_deprecated_features", "--used", "used_by"))
        .contains("'a channel' on n1", "'a channel' on n" + size());
    assertThat(Cli.attempt(cluster.node(1), "deny_deprecated_feature", "f18used").failedWith(65))
        .contains("is used by 'a channel'");
    assertEverywhere("f18used", true, "will be denied");
  }

  @Test
  void listingsShowWhereAFeatureIsDocumented() {
    assertThat(Cli.run(cluster.node(1), "list_deprecated_features", "name", "doc_url").lines())
        .contains("f17\thttps://docs.example/f17", "f16\t");
    assertThat(Cli.run(cluster.node(1), "list_feature_flags", "name", "doc_url").lines())
        .contains("after16\thttps://docs.example/after16");
  }

  private void assertEverywhere(String name, boolean permitted, String message) {
    for (TestNode node : cluster.nodes()) {
      Switch feature = Flags.switchOf(node, name);
      assertThat(feature.isPermitted()).as("%s on %s", name, node).isEqualTo(permitted);
      if (permitted) {
        assertThat(feature.use().orElseThrow()).contains(message);
      } else {
        assertThatThrownBy(feature::use).hasMessageContaining(message);
      }
      assertThat(
              Flags.service(node)
                  .listDeprecatedFeatures(ListDeprecatedFeaturesRequest.getDefaultInstance())
                  .getFeaturesList())
          .filteredOn(listed -> listed.getName().equals(name))
          .extracting(listed -> listed.getDeprecation().getPermitted())
          .containsExactly(permitted);
    }
  }
}
