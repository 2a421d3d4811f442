package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.admin.v1.FeatureFlags;
import dev.warren.admin.v1.WatchFeatureFlagsRequest;
import dev.warren.internal.broker.features.CoreFeature;
import dev.warren.internal.common.Futures;
import dev.warren.internal.flags.FeatureSection;
import dev.warren.internal.flags.FeatureUses;
import dev.warren.internal.proto.topology.PutItem;
import dev.warren.internal.server.Node;
import dev.warren.internal.store.Write;
import dev.warren.internal.topology.Items;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.TopologySection;
import dev.warren.model.FieldTable;
import dev.warren.testcluster.Builds;
import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** The core features and the verbs, on one node that was founded with no flags. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class FeatureVerbsTest {
  private TestCluster cluster;
  private TestNode node;

  @BeforeAll
  void start() {
    cluster = TestCluster.builder().nodes(1).set("feature_flags.initial", "none").start();
    node = cluster.node(1);
  }

  @AfterAll
  void stop() {
    cluster.close();
  }

  @Test
  void theFilterFlagsGateTheirFeaturesFromBirthToRemoval() {
    run("declare_queue", "f");
    assertThat(refused(65, "declare_exchange", "x", "--type", "amqp-filter"))
        .contains("run enable_feature_flag filter_exchange");
    assertThat(refused(64, "enable_feature_flag", "filter_body_fields")).contains("--opt-in");
    assertThat(run("list_feature_flags")).contains("name\tstate", "filter_exchange\tdisabled");
    run("enable_feature_flag", "filter_exchange");
    run("declare_exchange", "x", "--type", "amqp-filter");

    String[] acting = {"bind", "x", "f", "--filter", "TRUE", "--actions", "SET a = 1"};
    String[] onBody = {"bind", "x", "f", "--filter", "body.total > 5"};
    assertThat(refused(65, acting)).contains("filter_actions");
    assertThat(refused(65, onBody)).contains("--opt-in filter_body_fields");
    run("enable_feature_flag", "--experimental", "filter_body_fields");
    run(onBody);
    assertThat(run("route", "x", "--body", "{\"total\": 6}", "--formatter", "json"))
        .contains("\"f\"");

    run("enable_feature_flag", "filter_actions");
    run("deprecate_feature", "filter_actions", "--message", "set headers yourself");
    assertThat(Cli.attempt(node, acting).failedWith(0)).contains("set headers yourself");
    assertThat(refused(65, "deprecate_feature", "filter_actions", "--phase", "removed"))
        .contains("a binding from 'x' to queue 'f'");
    run("delete_queue", "f");
    run("declare_queue", "f");
    run("deprecate_feature", "filter_actions", "--phase", "denied_by_default");
    assertThat(refused(65, acting)).contains("denied by default", "set headers yourself");
    run("permit_deprecated_feature", "filter_actions");
    run(acting);
    run("delete_queue", "f");
    run("deprecate_feature", "filter_actions", "--phase", "removed");
    assertThat(refused(65, "deprecate_feature", "filter_actions", "--phase", "disconnected"))
        .contains("phases only advance");
    assertThat(run("list_deprecated_features")).contains("filter_actions\tremoved\tdenied");
    assertThat(Flags.state(node, "filter_actions")).isEqualTo("enabled");
  }

  @Test
  void quorumQueuesNeedTheirFlagHoweverTheyAreAskedFor() {
    assertThat(refused(65, "declare_queue", "qq", "--arguments", "{\"x-queue-type\": \"quorum\"}"))
        .contains("quorum_queue");
    assertThat(refused(65, "add_vhost", "v", "--default-queue-type", "quorum"))
        .contains("quorum_queue");
    String file =
        """
        {"queues": [{"vhost": "/", "name": "qq", "arguments": {"x-queue-type": "quorum"}}, {"vhost": "/", "name": "plain"}],
         "bindings": [{"vhost": "/", "source": "amq.direct", "destination": "qq", "destination_type": "queue"}]}""";
    assertThat(Cli.withInput(node, file, "import_definitions", "-").failedWith(65))
        .contains("quorum_queue", "--skip-unsupported");
    Cli.withInput(node, file, "import_definitions", "-", "--skip-unsupported").succeeded();
    assertThat(Admin.of(node).queues()).contains("plain").doesNotContain("qq");
    run("enable_feature_flag", "quorum_queue");
    Cli.importText(node, file);
    assertThat(Admin.of(node).queues()).contains("qq");
  }

  @Test
  void policyKeysAndLocatorsWarnAreFoundAndCanBeDenied() {
    String[] mirrored = {"set_policy", "ha", ".*", "{\"ha-mode\": \"all\"}"};
    String[] located = {
      "declare_queue", "located", "--arguments", "{\"x-queue-master-locator\": \"client-local\"}"
    };
    assertThat(Cli.attempt(node, mirrored).failedWith(0))
        .contains("'classic_queue_mirroring' is deprecated");
    run(located);
    assertThat(refused(69, "check_if_any_deprecated_features_are_used"))
        .contains(
            "classic_queue_mirroring, by policy 'ha'", "queue_master_locator, by queue 'located'");
    assertThat(refused(65, "deny_deprecated_feature", "classic_queue_mirroring"))
        .contains("policy 'ha' in vhost '/'");
    run("clear_policy", "ha");
    run("delete_queue", "located");
    run("check_if_any_deprecated_features_are_used");
    run("deny_deprecated_feature", "classic_queue_mirroring");
    run("deny_deprecated_feature", "queue_master_locator");
    assertThat(refused(65, mirrored)).contains("denied in this cluster");
    assertThat(refused(65, located)).contains("x-queue-leader-locator");
    assertThat(refused(65, "set_policy", "p", ".*", "{\"queue-master-locator\": \"client-local\"}"))
        .contains("queue_master_locator");
  }

  @Test
  void aUseThatWasCheckedBeforeADenialIsRefusedAfterIt() {
    Node inside = Builds.inside(node);
    FeatureUses uses = new FeatureUses(inside.features().board());
    assertThat(uses.use(CoreFeature.TRANSIENT_NONEXCL_QUEUES.id(), () -> "late")).isPresent();
    run("deny_deprecated_feature", "transient_nonexcl_queues");
    PutItem.Builder put =
        PutItem.newBuilder()
            .setItem(Items.of(new Queue("/", "late", false, false, FieldTable.EMPTY, 0), ""));
    Write write =
        new Write(
            TopologySection.INSTANCE,
            TopologySection.command("test").setPut(put).build().toByteString(),
            Duration.ofMinutes(1));
    assertThatThrownBy(() -> Futures.join(inside.store().write(uses.guard(write))))
        .hasMessageContaining("whose denial was asked for at the same time");
    assertThat(Admin.of(node).queues()).doesNotContain("late");
    run("permit_deprecated_feature", "transient_nonexcl_queues");
  }

  @Test
  void ofADenialAndAConcurrentUseAtMostOneSucceeds() {
    for (int round = 0; round < 25; round++) {
      CompletableFuture<Cli> use =
          CompletableFuture.supplyAsync(
              () -> Cli.attempt(node, "declare_queue", "racer", "--transient"),
              task -> new Thread(task).start());
      Cli denial = Cli.attempt(node, "deny_deprecated_feature", "transient_nonexcl_queues");
      assertThat(List.of(use.join().exitCode(), denial.exitCode()))
          .as("%s, %s", use.join(), denial)
          .containsOnlyOnce(0);
      run(
          denial.exitCode() == 0
              ? new String[] {"permit_deprecated_feature", "transient_nonexcl_queues"}
              : new String[] {"delete_queue", "racer"});
    }
  }

  @Test
  void applicationsWatchOperatorsFlags() {
    try (var context = io.grpc.Context.current().withCancellation()) {
      context.run(
          () -> {
            Iterator<FeatureFlags> watch =
                Flags.service(node)
                    .watchFeatureFlags(
                        WatchFeatureFlagsRequest.newBuilder().addNames("checkout").build());
            assertThat(watch.next().getFlagsList()).isEmpty();
            run("declare_feature_flag", "cart");
            run(
                "declare_feature_flag",
                "checkout",
                "--depends-on",
                "cart",
                "--description",
                "The new one");
            assertThat(watch.next().getFlags(0).getState()).isEqualTo("disabled");
            assertThat(refused(64, "declare_feature_flag", "cart", "--depends-on", "checkout"))
                .contains("cycle: cart -> checkout -> cart");
            run("enable_feature_flag", "checkout");
            assertThat(watch.next().getFlags(0).getState()).isEqualTo("enabled");
          });
    }
    assertThat(run("list_feature_flags", "name", "state", "provided_by", "desc"))
        .contains("cart\tenabled\toperator", "checkout\tenabled\toperator\tThe new one");
    assertThat(refused(65, "declare_feature_flag", "checkout"))
        .contains("dependencies (cart) cannot change");
    assertThat(Cli.export(node)).doesNotContain("checkout");
  }

  @Test
  void aRepeatedRequestIdDoesNothing() {
    run("deny_deprecated_feature", "global_qos", "--request-id", "once");
    run("permit_deprecated_feature", "global_qos");
    run("deny_deprecated_feature", "global_qos", "--request-id", "once");
    assertThat(Flags.switchOf(node, "global_qos").isPermitted()).isTrue();
  }

  @Test
  void badRequestsChangeNothing() {
    run("add_user", "watcher", "secret");
    run("set_user_tags", "watcher", "management");
    Object before = Builds.inside(node).store().localView().get(FeatureSection.INSTANCE);
    assertThat(refused(64, "enable_feature_flag", "quorum_queu"))
        .contains("did you mean 'quorum_queue'");
    assertThat(refused(64, "enable_feature_flag", "all", "--opt-in")).contains("one at a time");
    assertThat(refused(64, "declare_feature_flag", "a b")).contains("cannot name a feature flag");
    assertThat(refused(64, "declare_feature_flag", "me", "--depends-on", "me")).contains("cycle");
    assertThat(refused(64, "declare_feature_flag", "me", "--depends-on", "nothing"))
        .contains("'nothing'");
    assertThat(refused(64, "declare_feature_flag", "me", "--stability", "solid"))
        .contains("experimental, stable");
    assertThat(refused(64, "declare_feature_flag", "me", "--description", "x".repeat(1001)))
        .contains("1000 bytes");
    assertThat(refused(65, "declare_feature_flag", "quorum_queue"))
        .contains("warren already provides");
    assertThat(refused(64, "deprecate_feature", "global_qos", "--phase", "soon"))
        .contains("denied_by_default");
    assertThat(refused(65, "deny_deprecated_feature", "quorum_queue"))
        .contains("is not deprecated");
    run("list_feature_flags", "--username", "watcher", "--password", "secret");
    refused(77, "enable_feature_flag", "all", "--username", "watcher", "--password", "secret");
    refused(
        77, "list_deprecated_features", "--used", "--username", "watcher", "--password", "secret");
    assertThat(Builds.inside(node).store().localView().get(FeatureSection.INSTANCE))
        .isEqualTo(before);
  }

  private String run(String... args) {
    return Cli.run(node, args);
  }

  private String refused(int exitCode, String... args) {
    return Cli.attempt(node, args).failedWith(exitCode);
  }
}
