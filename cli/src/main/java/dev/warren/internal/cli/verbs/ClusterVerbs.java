package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.ClusterServiceGrpc;
import dev.warren.admin.v1.ClusterStatus;
import dev.warren.admin.v1.GetClusterStatusRequest;
import dev.warren.admin.v1.Member;
import dev.warren.admin.v1.NodeLoad;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The cluster as a whole. */
public final class ClusterVerbs {
  private ClusterVerbs() {}

  @Command(
      description = "Show the members, their states and the leader. Works without a majority.",
      footer = "  warren cluster_status --formatter json")
  public static final class ShowStatus extends ClientVerb {
    @Override
    protected void call(Session session) {
      ClusterStatus status = status(session);
      if (session.output().isJson()) {
        printJson(status, session.output());
      } else {
        printText(status, session.output());
      }
    }
  }

  enum State {
    MEMBER,
    REACHABLE,
    RUNNING,
    SERVING
  }

  @Command(
      description = "List the members, or those in one state. Works without a majority.",
      footer = "  warren list_nodes --state serving -s name")
  public static final class ListNodes extends ClientVerb {
    @Option(
        names = "--state",
        paramLabel = "STATE",
        description = "member (the default), reachable, running or serving.")
    private State state = State.MEMBER;

    @Parameters(
        paramLabel = "COLUMN",
        description = "name, address, state (the defaults), applied_index, version, detail.")
    private List<String> names = new ArrayList<>();

    @Override
    protected void call(Session session) {
      List<Column<Member>> columns =
          Column.select(memberColumns(), names, "name", "address", "state");
      session.output().banner("Listing nodes ...");
      session
          .output()
          .table(
              columns, status(session).getMembersList().stream().filter(this::isWanted).toList());
    }

    private boolean isWanted(Member member) {
      return switch (state) {
        case MEMBER -> true;
        case REACHABLE -> member.getReachable();
        case RUNNING -> member.getRunning();
        case SERVING -> member.getServing();
      };
    }
  }

  static ClusterStatus status(Session session) {
    return ClusterServiceGrpc.newBlockingStub(session.channel())
        .getClusterStatus(GetClusterStatusRequest.getDefaultInstance());
  }

  private static void printJson(ClusterStatus status, Output output) {
    output.json(
        Json.object(
            "cluster_id",
            status.getClusterId(),
            "cluster_name",
            status.getClusterName(),
            "node",
            status.getAnsweredBy().getName(),
            "leader",
            status.getLeader().isEmpty() ? null : status.getLeader(),
            "term",
            status.getTerm(),
            "disk_nodes",
            names(status, member -> true),
            "reachable_nodes",
            names(status, Member::getReachable),
            "running_nodes",
            names(status, Member::getRunning),
            "serving_nodes",
            names(status, Member::getServing),
            "alarms",
            LoadText.alarmObjects(status.getAlarmsList()),
            "listeners",
            status.getLoadsList().stream()
                .collect(
                    Collectors.toMap(
                        NodeLoad::getNode,
                        LoadText::listenerObjects,
                        (one, other) -> one,
                        TreeMap::new)),
            "load",
            Column.objects(loadColumns(), status.getLoadsList()),
            "members",
            Column.objects(memberColumns(), status.getMembersList())));
  }

  private static void printText(ClusterStatus status, Output output) {
    Member self = status.getAnsweredBy();
    output.banner("Cluster status of node %s ...", self.getName());
    output.section(
        "Basics",
        List.of(
            "Cluster name: " + orElse(status.getClusterName(), "(not set)"),
            "Cluster id: " + orElse(status.getClusterId(), "(not formed yet)"),
            "Leader: " + orElse(status.getLeader(), "(none)"),
            "Term: " + status.getTerm(),
            "This node: " + state(self)));
    output.section("Disk Nodes", names(status, member -> true));
    output.section("Running Nodes", names(status, Member::getRunning));
    output.section("Serving Nodes", names(status, Member::getServing));
    output.section("Alarms", LoadText.alarms(status.getAlarmsList()));
    output.section(
        "Listeners",
        status.getLoadsList().stream()
            .flatMap(
                load ->
                    LoadText.listeners(load).stream()
                        .map(line -> "Node: " + load.getNode() + ", i" + line.substring(1)))
            .toList());
    output.section("Load", List.of());
    output.forPeople().table(loadColumns(), status.getLoadsList());
    output.section("Members", List.of());
    output.forPeople().table(memberColumns(), status.getMembersList());
  }

  static String state(Member member) {
    String state = member.getState().replace('_', ' ');
    return member.getDetail().isEmpty() ? state : state + " (" + member.getDetail() + ")";
  }

  private static List<Column<NodeLoad>> loadColumns() {
    return List.of(
        new Column<>("node", NodeLoad::getNode),
        new Column<>("connections", NodeLoad::getConnections),
        new Column<>("channels", NodeLoad::getChannels),
        new Column<>("queues", NodeLoad::getQueues));
  }

  private static List<Column<Member>> memberColumns() {
    return List.of(
        new Column<>("name", Member::getName),
        new Column<>("address", Member::getAddress),
        new Column<>("state", Member::getState),
        new Column<>("applied_index", m -> m.getReachable() ? m.getAppliedIndex() : null),
        new Column<>("version", Member::getVersion),
        new Column<>("detail", Member::getDetail));
  }

  private static List<String> names(ClusterStatus status, Predicate<Member> which) {
    return status.getMembersList().stream().filter(which).map(Member::getName).toList();
  }

  private static String orElse(String text, String ifEmpty) {
    return text.isEmpty() ? ifEmpty : text;
  }
}
