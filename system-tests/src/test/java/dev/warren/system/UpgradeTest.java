package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.GetUpgradeFactsRequest;
import dev.warren.flags.DeprecationPhase;
import dev.warren.flags.Feature;
import dev.warren.flags.FeatureProvider;
import dev.warren.flags.FeatureSwitch;
import dev.warren.flags.RequireLevel;
import dev.warren.flags.Stability;
import dev.warren.internal.broker.features.CoreFeature;
import dev.warren.internal.common.Futures;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.flags.Definition;
import dev.warren.internal.flags.Ids;
import dev.warren.internal.membership.RosterSection;
import dev.warren.internal.routing.types.FanoutType;
import dev.warren.internal.server.Build;
import dev.warren.internal.server.UpgradeCheck;
import dev.warren.internal.store.ApplyContext;
import dev.warren.internal.store.Decision;
import dev.warren.internal.store.Section;
import dev.warren.internal.store.Write;
import dev.warren.routing.ExchangeType;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UpgradeTest {
  private static final Tally TALLY = new Tally();

  @Test
  void threeNodesAreUpgradedOneAtATimeUnderWrites() throws IOException {
    Build next = Builds.later(2, List.of(TALLY), Feature.flag("shiny", Stability.STABLE));
    try (TestCluster cluster = TestCluster.builder().nodes(3).start();
        Writers writers = new Writers(cluster.nodes(), 1)) {
      TestNode first = cluster.node(1);
      assertThat(
              UpgradeCheck.of(next, Configuration.of(Map.of())).against(first.dataFolder()).notes())
          .singleElement()
          .asString()
          .contains("from version 1 to 2");
      for (TestNode node : cluster.nodes()) {
        writers.awaitMore(20);
        Builds.use(node, next).restart().awaitServing();
        if (node != cluster.node(3)) {
          assertThat(Flags.state(cluster.node(3), "shiny")).isEqualTo("unavailable");
          assertThat(Cli.attempt(first, "enable_feature_flag", "shiny").failedWith(64))
              .contains("lacks 'shiny'; upgrade it first");
          assertThatThrownBy(() -> count(first))
              .hasMessageContaining("needs version 2")
              .hasMessageEndingWith("n3");
        }
      }
      assertThat(Flags.state(first, "shiny")).isEqualTo("disabled");
      count(first);
      Cli.run(first, "enable_feature_flag", "all");
      for (TestNode node : cluster.nodes()) {
        assertThat(Builds.inside(node).store().localView().get(TALLY)).isEqualTo(1);
        assertThat(Flags.switchOf(node, "shiny").isEnabled()).isTrue();
        assertThat(Flags.state(node, "filter_body_fields")).isEqualTo("disabled");
      }
      writers.awaitMore(20);
      writers.assertNothingLost(cluster.nodes());

      assertThat(Cli.attempt(first, "check_upgrade").failedWith(69)).contains("at version 2");
      first.stop();
      assertThat(
              Cli.attempt(first, "check_upgrade", "--data-dir", first.dataFolder().toString())
                  .failedWith(69))
          .contains("at version 2");
      assertRefusedUntouched(first, Build.CURRENT, "at version 2");
      assertRefusedUntouched(
          first,
          Builds.later(2, List.of(TALLY)),
          "incompatible_feature_flags: the cluster has enabled 'warren/shiny'");
      Builds.use(first, next).start().awaitServing();
    }
  }

  @Test
  void aFlagThatBecomesRequiredIsEnabledOrRefusedWithItsRemedy() throws IOException {
    AtomicInteger migrations = new AtomicInteger();
    Build old =
        Builds.with(
            Feature.flag("soft", Stability.EXPERIMENTAL),
            Feature.flag("hard", Stability.EXPERIMENTAL));
    Build next =
        Builds.with(
            Feature.flag("soft", Stability.REQUIRED).migration(migrations::incrementAndGet),
            Feature.flag("hard", Stability.REQUIRED).requireLevel(RequireLevel.HARD));
    UpgradeCheck check = UpgradeCheck.of(next, Configuration.of(Map.of()));
    try (TestCluster cluster = TestCluster.builder().nodes(1).build()) {
      TestNode node = Builds.use(cluster.node(1), old).start().awaitServing();
      Admin.of(node).declareQueue("kept");
      assertThat(Cli.attempt(node, "check_upgrade").succeeded())
          .contains("Nothing stands in the way");
      UpgradeCheck.Outcome outcome =
          check.against(
              Flags.service(node).getUpgradeFacts(GetUpgradeFactsRequest.getDefaultInstance()));
      assertThat(outcome.obstacles())
          .singleElement()
          .asString()
          .contains("disabled_required_feature_flag");
      assertThat(outcome.notes()).singleElement().asString().contains("will enable", "'soft'");
      node.stop();
      assertThat(check.against(node.dataFolder())).isEqualTo(outcome);
      assertRefusedUntouched(node, next, "run enable_feature_flag warren/hard");

      Flags.enable(Builds.use(node, old).start().awaitServing(), "hard");
      assertThat(check.against(node.dataFolder()).obstacles()).isEmpty();
      Builds.use(node, next).restart().awaitServing();
      assertThat(Flags.switchOf(node, "soft").isEnabled()).isTrue();
      assertThat(migrations).hasValue(1);
      assertThat(Admin.of(node).queues()).containsExactly("kept");
    }
  }

  @Test
  void aNodeWhoseReleaseRemovedAFeatureInUseStaysUpToBeMended() {
    try (TestCluster cluster = TestCluster.builder().nodes(1).start()) {
      TestNode node = cluster.node(1);
      Cli.run(node, "declare_queue", "brief", "--transient");
      List<Definition> features =
          Build.CURRENT.features().stream()
              .map(
                  each ->
                      each.id().equals(CoreFeature.TRANSIENT_NONEXCL_QUEUES.id())
                          ? new Definition(
                              Ids.CORE,
                              Feature.deprecated(each.feature().name(), DeprecationPhase.REMOVED)
                                  .build(),
                              each.storedUsers())
                          : each)
              .toList();
      Builds.use(node, new Build("next", 1, List.of(), features)).restart();
      Flags.awaitDetail(node, "is used by queue 'brief'");
      Cli.run(node, "delete_queue", "brief");
      node.awaitServing();
    }
  }

  @Test
  void aPluginsFlagOutlivesThePluginsAbsence(@TempDir Path with, @TempDir Path without)
      throws IOException {
    try (JarOutputStream jar =
        new JarOutputStream(Files.newOutputStream(with.resolve("audit.jar")))) {
      for (Class<?> service : List.of(FeatureProvider.class, ExchangeType.class)) {
        jar.putNextEntry(new JarEntry("META-INF/services/" + service.getName()));
        jar.write(AuditPlugin.class.getName().getBytes(StandardCharsets.UTF_8));
      }
    }
    try (TestCluster cluster = TestCluster.builder().nodes(1).start()) {
      TestNode node = cluster.node(1).set("plugins_dir", with.toString()).restart().awaitServing();
      assertThat(Cli.run(node, "list_feature_flags", "name", "state", "provided_by"))
          .contains("audit_base\tenabled\tx-audit", "audit_exchange\tdisabled\tx-audit");
      assertThat(Cli.attempt(node, "declare_exchange", "a", "--type", "x-audit").failedWith(65))
          .contains("audit_exchange");
      Cli.run(node, "enable_feature_flag", "audit_exchange");
      node.set("plugins_dir", without.toString()).restart().awaitServing();
      assertThat(Flags.state(node, "audit_exchange")).isEqualTo("enabled");
      node.set("plugins_dir", with.toString()).restart().awaitServing();
      Cli.run(node, "declare_exchange", "a", "--type", "x-audit");
    }
  }

  private static void assertRefusedUntouched(TestNode node, Build build, String reason)
      throws IOException {
    Map<Path, String> before = Flags.contents(node.dataFolder());
    assertThatThrownBy(Builds.use(node, build)::start).hasMessageContaining(reason);
    assertThat(Flags.contents(node.dataFolder())).isEqualTo(before);
  }

  private static void count(TestNode node) {
    Write write = new Write(TALLY, ByteString.EMPTY, Duration.ofMinutes(1)).withRequestId("same");
    Futures.join(
        Builds.inside(node).store().write(write.onlyIf(RosterSection.machineVersionAtLeast(2))));
  }

  /** An exchange type that its own flag gates. */
  public static final class AuditPlugin implements FeatureProvider, ExchangeType {
    private Map<String, FeatureSwitch> switches = Map.of();

    @Override
    public String name() {
      return "x-audit";
    }

    @Override
    public List<Feature> features() {
      return List.of(
          Feature.flag("audit_base", Stability.REQUIRED).requireLevel(RequireLevel.HARD).build(),
          Feature.flag("audit_exchange", Stability.STABLE).dependsOn("filter_exchange").build());
    }

    @Override
    public void attach(Map<String, FeatureSwitch> own) {
      switches = own;
    }

    @Override
    public void validateExchange(dev.warren.model.Exchange exchange) {
      switches.get("audit_exchange").use();
    }

    @Override
    public dev.warren.routing.BindingIndex newIndex(dev.warren.model.Exchange exchange) {
      return new FanoutType().newIndex(exchange);
    }
  }

  /** The later release's section, which counts its commands. */
  private static final class Tally implements Section<Integer> {
    @Override
    public String name() {
      return "tally";
    }

    @Override
    public Integer empty() {
      return 0;
    }

    @Override
    public Decision<Integer> apply(Integer count, ByteString command, ApplyContext context) {
      return new Decision<>(count + 1, List.of(), ByteString.EMPTY);
    }

    @Override
    public void save(Integer count, Consumer<ByteString> records) {
      records.accept(ByteString.copyFromUtf8(count.toString()));
    }

    @Override
    public Integer load(Iterator<ByteString> records) {
      return Integer.valueOf(records.next().toStringUtf8());
    }
  }
}
