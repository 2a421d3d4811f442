package dev.warren.internal.cli;

import dev.warren.internal.cli.command.Verb;
import dev.warren.internal.cli.launch.CheckConfigVerb;
import dev.warren.internal.cli.launch.ClusterDownVerb;
import dev.warren.internal.cli.launch.ClusterUpVerb;
import dev.warren.internal.cli.launch.MakeCertificatesVerb;
import dev.warren.internal.cli.launch.RebuildVerb;
import dev.warren.internal.cli.launch.ServerVerb;
import dev.warren.internal.cli.verbs.AccessVerbs;
import dev.warren.internal.cli.verbs.AlarmVerbs;
import dev.warren.internal.cli.verbs.BindingVerbs;
import dev.warren.internal.cli.verbs.CheckUpgradeVerb;
import dev.warren.internal.cli.verbs.ClusterVerbs;
import dev.warren.internal.cli.verbs.ConnectionVerbs;
import dev.warren.internal.cli.verbs.DeprecationVerbs;
import dev.warren.internal.cli.verbs.ExchangeVerbs;
import dev.warren.internal.cli.verbs.ExportVerb;
import dev.warren.internal.cli.verbs.FeatureFlagVerbs;
import dev.warren.internal.cli.verbs.HealthVerbs;
import dev.warren.internal.cli.verbs.ImportVerb;
import dev.warren.internal.cli.verbs.LimitVerbs;
import dev.warren.internal.cli.verbs.MembershipVerbs;
import dev.warren.internal.cli.verbs.MessageVerbs;
import dev.warren.internal.cli.verbs.NodeVerbs;
import dev.warren.internal.cli.verbs.ParameterVerbs;
import dev.warren.internal.cli.verbs.PermissionVerbs;
import dev.warren.internal.cli.verbs.PolicyVerbs;
import dev.warren.internal.cli.verbs.QueueVerbs;
import dev.warren.internal.cli.verbs.ReplicaVerbs;
import dev.warren.internal.cli.verbs.RouteVerb;
import dev.warren.internal.cli.verbs.SetLogLevelVerb;
import dev.warren.internal.cli.verbs.TopicPermissionVerbs;
import dev.warren.internal.cli.verbs.UserVerbs;
import dev.warren.internal.cli.verbs.VhostVerbs;
import dev.warren.internal.cli.verbs.WatchVerb;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** Every verb, in the order of {@code warren help}. Only the chosen one is ever instantiated. */
final class Verbs {
  /** A verb under its name, which may be two words. */
  record Entry(String name, Class<? extends Verb> type) {}

  /** The verbs about one subject. */
  record Group(String title, List<Entry> entries) {}

  static final List<Group> GROUPS =
      List.of(
          group(
              "Running",
              verb("server", ServerVerb.class),
              verb("cluster up", ClusterUpVerb.class),
              verb("cluster down", ClusterDownVerb.class),
              verb("check_config", CheckConfigVerb.class)),
          group(
              "Routing",
              verb("declare_exchange", ExchangeVerbs.Declare.class),
              verb("delete_exchange", ExchangeVerbs.Delete.class),
              verb("list_exchanges", ExchangeVerbs.ListAll.class),
              verb("declare_queue", QueueVerbs.Declare.class),
              verb("delete_queue", QueueVerbs.Delete.class),
              verb("list_queues", QueueVerbs.ListAll.class),
              verb("bind", BindingVerbs.Bind.class),
              verb("unbind", BindingVerbs.Unbind.class),
              verb("list_bindings", BindingVerbs.ListAll.class),
              verb("route", RouteVerb.class)),
          group(
              "Messages",
              verb("publish", MessageVerbs.Send.class),
              verb("get", MessageVerbs.Get.class),
              verb("purge_queue", MessageVerbs.Purge.class),
              verb("list_unroutable", MessageVerbs.ListUnroutable.class)),
          group(
              "Clients",
              verb("list_connections", ConnectionVerbs.ListConnections.class),
              verb("list_channels", ConnectionVerbs.ListChannels.class),
              verb("list_consumers", ConnectionVerbs.ListConsumers.class),
              verb("close_connection", ConnectionVerbs.CloseOne.class),
              verb("close_all_connections", ConnectionVerbs.CloseAll.class),
              verb("close_all_user_connections", ConnectionVerbs.CloseOfUser.class)),
          group(
              "Alarms",
              verb("alarms", AlarmVerbs.ListAll.class),
              verb("check_alarms", AlarmVerbs.Check.class),
              verb("check_local_alarms", AlarmVerbs.CheckLocal.class),
              verb("set_vm_memory_high_watermark", AlarmVerbs.SetMemoryLimit.class),
              verb("set_disk_free_limit", AlarmVerbs.SetDiskLimit.class)),
          group(
              "Definitions and changes",
              verb("import_definitions", ImportVerb.class),
              verb("export_definitions", ExportVerb.class),
              verb("watch", WatchVerb.class)),
          group(
              "Cluster and node",
              verb("cluster_status", ClusterVerbs.ShowStatus.class),
              verb("status", NodeVerbs.ShowStatus.class),
              verb("listeners", NodeVerbs.ListListeners.class),
              verb("ping", NodeVerbs.Ping.class),
              verb("list_metrics", NodeVerbs.ListMetrics.class),
              verb("set_log_level", SetLogLevelVerb.class)),
          group(
              "Replicated queues",
              verb("quorum_status", ReplicaVerbs.Status.class),
              verb("add_member", ReplicaVerbs.AddMember.class),
              verb("delete_member", ReplicaVerbs.DeleteMember.class),
              verb("grow", ReplicaVerbs.Grow.class),
              verb("shrink", ReplicaVerbs.Shrink.class),
              verb("rebalance", ReplicaVerbs.Rebalance.class),
              verb("transfer_queue_leader", ReplicaVerbs.TransferLeader.class),
              verb("force_queue_leader", ReplicaVerbs.ForceLeader.class)),
          group(
              "Members",
              verb("list_nodes", ClusterVerbs.ListNodes.class),
              verb("join_cluster", MembershipVerbs.Join.class),
              verb("forget_cluster_node", MembershipVerbs.Forget.class),
              verb("reset", MembershipVerbs.Reset.class),
              verb("force_reset", MembershipVerbs.ForceReset.class),
              verb("drain", MembershipVerbs.Drain.class),
              verb("revive", MembershipVerbs.Revive.class),
              verb("stop_app", MembershipVerbs.Drain.class),
              verb("start_app", MembershipVerbs.Revive.class),
              verb("transfer_leadership", MembershipVerbs.TransferLeadership.class),
              verb("set_cluster_name", MembershipVerbs.SetClusterName.class),
              verb("rebuild_cluster", RebuildVerb.class),
              verb("make_cluster_certs", MakeCertificatesVerb.class)),
          group(
              "Checks and waits",
              verb("check_running", HealthVerbs.CheckRunning.class),
              verb("check_if_node_is_quorum_critical", HealthVerbs.CheckQuorumCritical.class),
              verb("await_startup", HealthVerbs.AwaitStartup.class),
              verb("await_online_nodes", HealthVerbs.AwaitOnlineNodes.class),
              verb("await_online_quorum_plus_one", HealthVerbs.AwaitQuorumPlusOne.class)),
          group(
              "Feature flags and upgrades",
              verb("list_feature_flags", FeatureFlagVerbs.ListAll.class),
              verb("enable_feature_flag", FeatureFlagVerbs.Enable.class),
              verb("declare_feature_flag", FeatureFlagVerbs.Declare.class),
              verb("list_deprecated_features", DeprecationVerbs.ListAll.class),
              verb("check_if_any_deprecated_features_are_used", DeprecationVerbs.CheckUse.class),
              verb("deprecate_feature", DeprecationVerbs.Deprecate.class),
              verb("deny_deprecated_feature", DeprecationVerbs.Deny.class),
              verb("permit_deprecated_feature", DeprecationVerbs.Permit.class),
              verb("check_upgrade", CheckUpgradeVerb.class)),
          group(
              "Virtual hosts",
              verb("add_vhost", VhostVerbs.Add.class),
              verb("update_vhost_metadata", VhostVerbs.Update.class),
              verb("delete_vhost", VhostVerbs.Delete.class),
              verb("list_vhosts", VhostVerbs.ListAll.class)),
          group(
              "Users",
              verb("add_user", UserVerbs.Add.class),
              verb("delete_user", UserVerbs.Delete.class),
              verb("list_users", UserVerbs.ListAll.class),
              verb("change_password", UserVerbs.ChangePassword.class),
              verb("clear_password", UserVerbs.ClearPassword.class),
              verb("set_user_tags", UserVerbs.SetTags.class),
              verb("authenticate_user", UserVerbs.Authenticate.class),
              verb("hash_password", UserVerbs.HashPassword.class)),
          group(
              "Permissions",
              verb("set_permissions", PermissionVerbs.SetInVhost.class),
              verb("set_permissions_globally", PermissionVerbs.SetGlobally.class),
              verb("clear_permissions", PermissionVerbs.Clear.class),
              verb("list_permissions", PermissionVerbs.ListOfVhost.class),
              verb("list_user_permissions", PermissionVerbs.ListOfUser.class),
              verb("set_topic_permissions", TopicPermissionVerbs.Put.class),
              verb("clear_topic_permissions", TopicPermissionVerbs.Clear.class),
              verb("list_topic_permissions", TopicPermissionVerbs.ListOfVhost.class),
              verb("list_user_topic_permissions", TopicPermissionVerbs.ListOfUser.class),
              verb("explain_access", AccessVerbs.Explain.class),
              verb("clear_auth_backend_cache", AccessVerbs.ClearCache.class)),
          group(
              "Policies",
              verb("set_policy", PolicyVerbs.PutOrdinary.class),
              verb("clear_policy", PolicyVerbs.ClearOrdinary.class),
              verb("list_policies", PolicyVerbs.ListOrdinary.class),
              verb("set_operator_policy", PolicyVerbs.PutOperator.class),
              verb("clear_operator_policy", PolicyVerbs.ClearOperator.class),
              verb("list_operator_policies", PolicyVerbs.ListOperator.class)),
          group(
              "Limits",
              verb("set_vhost_limits", LimitVerbs.SetOfVhost.class),
              verb("clear_vhost_limits", LimitVerbs.ClearOfVhost.class),
              verb("list_vhost_limits", LimitVerbs.ListOfVhost.class),
              verb("set_user_limits", LimitVerbs.SetOfUser.class),
              verb("clear_user_limits", LimitVerbs.ClearOfUser.class),
              verb("list_user_limits", LimitVerbs.ListOfUser.class)),
          group(
              "Parameters",
              verb("set_parameter", ParameterVerbs.Put.class),
              verb("clear_parameter", ParameterVerbs.Clear.class),
              verb("list_parameters", ParameterVerbs.ListOfVhost.class),
              verb("set_global_parameter", ParameterVerbs.PutGlobal.class),
              verb("clear_global_parameter", ParameterVerbs.ClearGlobal.class),
              verb("list_global_parameters", ParameterVerbs.ListGlobal.class)),
          group(
              "Help",
              verb("help", HelpVerb.class),
              verb("completion", CompletionVerb.class),
              verb("version", NodeVerbs.ShowVersion.class)));

  private Verbs() {}

  static List<String> names() {
    List<String> names = new ArrayList<>();
    for (Group group : GROUPS) {
      for (Entry entry : group.entries()) {
        names.add(entry.name());
      }
    }
    return names;
  }

  /** A parser around a new instance of the verb. */
  static CommandLine commandLine(String name) {
    CommandLine command = new CommandLine(typeOf(name));
    command.setCommandName("warren " + name);
    // A password or a routing key may start with '@', and the last of two options counts.
    command.setExpandAtFiles(false).setOverwrittenOptionsAllowed(true);
    // Otherwise a password such as -hush would be taken for -h.
    command.setPosixClusteredShortOptionsAllowed(false);
    command.setCaseInsensitiveEnumValuesAllowed(true).setSeparator("=");
    command
        .getCommandSpec()
        .addOption(OptionSpec.builder("-h", "--help", "-?").usageHelp(true).hidden(true).build());
    return command;
  }

  private static Class<? extends Verb> typeOf(String name) {
    for (Group group : GROUPS) {
      for (Entry entry : group.entries()) {
        if (entry.name().equals(name)) {
          return entry.type();
        }
      }
    }
    throw UsageErrors.unknownVerb(name);
  }

  private static Group group(String title, Entry... entries) {
    return new Group(title, List.of(entries));
  }

  private static Entry verb(String name, Class<? extends Verb> type) {
    return new Entry(name, type);
  }
}
