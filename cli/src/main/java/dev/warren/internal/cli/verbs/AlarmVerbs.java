package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.Alarm;
import dev.warren.admin.v1.AlarmLimit;
import dev.warren.admin.v1.NodeLoad;
import dev.warren.admin.v1.NodeStatus;
import dev.warren.admin.v1.SetAlarmLimitsRequest;
import dev.warren.admin.v1.SetAlarmLimitsResponse;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.UserText;
import dev.warren.internal.config.Sizes;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Memory and disk alarms. All of these work without a majority. */
public final class AlarmVerbs {
  private AlarmVerbs() {}

  private static void check(Session session, boolean onlyLocal) {
    NodeStatus status = NodeVerbs.status(session);
    String node = status.getMember().getName();
    List<String> alarms =
        status.getAlarmsList().stream()
            .filter(alarm -> !onlyLocal || alarm.getNode().equals(node))
            .map(LoadText::alarm)
            .toList();
    HealthVerbs.check(
        session,
        alarms.isEmpty() ? null : "publishers are blocked: " + String.join("; ", alarms),
        "Node "
            + node
            + " reported no "
            + (onlyLocal ? "local alarms" : "alarms, local or clusterwide"));
  }

  private static NodeLoad set(Session session, SetAlarmLimitsRequest.Builder request) {
    session.startUnrepeatableWrite();
    SetAlarmLimitsResponse response = NodeVerbs.node(session).setAlarmLimits(request.build());
    session.output().warnings(response.getWarningsList());
    return response.getLoad();
  }

  private static void report(Output output, String what, NodeLoad load, long bytes) {
    output.banner("The %s on %s is %d bytes, until it restarts", what, load.getNode(), bytes);
    if (output.isJson()) {
      output.json(Json.object("result", "ok", "node", load.getNode(), "bytes", bytes));
    }
  }

  private static AlarmLimit size(String text) {
    long bytes =
        Sizes.parse(text)
            .orElseThrow(
                () ->
                    new CliException(
                        ExitCode.USAGE,
                        UserText.quote(text) + " is not a size such as 500MB or 2GiB"));
    return AlarmLimit.newBuilder().setBytes(bytes).build();
  }

  private static AlarmLimit factor(String text) {
    if (!text.matches("[0-9]+(\\.[0-9]+)?")) {
      throw new CliException(ExitCode.USAGE, UserText.quote(text) + " is not a factor such as 0.6");
    }
    return AlarmLimit.newBuilder().setOfMemory(Double.parseDouble(text)).build();
  }

  /** Whether the value comes after the word that selects its other form. */
  private static boolean follows(String word, List<String> arguments) {
    if (arguments.size() == 2 && !arguments.get(0).equals(word)) {
      throw new CliException(ExitCode.USAGE, "give one value, or '" + word + "' and one value");
    }
    return arguments.size() == 2;
  }

  @Command(description = "List the cluster's memory and disk alarms.", footer = "  warren alarms")
  public static final class ListAll extends ClientVerb {
    @Override
    protected void call(Session session) {
      NodeStatus status = NodeVerbs.status(session);
      String node = status.getMember().getName();
      List<Alarm> alarms = status.getAlarmsList();
      if (session.output().isJson()) {
        session
            .output()
            .json(
                Json.object("result", "ok", "node", node, "alarms", LoadText.alarmObjects(alarms)));
      } else if (alarms.isEmpty()) {
        session.output().banner("Node %s reported no alarms, local or clusterwide", node);
      } else {
        LoadText.alarms(alarms).forEach(session.output()::line);
      }
    }
  }

  @Command(
      description = "Check that no node has an alarm. Exits with 69 if one has.",
      footer = "  warren check_alarms -q")
  public static final class Check extends ClientVerb {
    @Override
    protected void call(Session session) {
      check(session, false);
    }
  }

  @Command(
      description = "Check that this node has no alarm. Exits with 69 if it has.",
      footer = "  warren check_local_alarms -q")
  public static final class CheckLocal extends ClientVerb {
    @Override
    protected void call(Session session) {
      check(session, true);
    }
  }

  @Command(
      description = "Set the memory use at which this node blocks publishers, until it restarts.",
      footer = {
        "  warren set_vm_memory_high_watermark 0.4",
        "  warren set_vm_memory_high_watermark absolute 2GiB"
      })
  public static final class SetMemoryLimit extends ClientVerb {
    @Parameters(
        arity = "1..2",
        paramLabel = "LIMIT",
        description =
            "A share of the machine's memory, or 'absolute' and a size. 0 blocks all publishers.")
    private List<String> limit = new ArrayList<>();

    @Override
    protected void call(Session session) {
      AlarmLimit amount = follows("absolute", limit) ? size(limit.get(1)) : factor(limit.get(0));
      NodeLoad load = set(session, SetAlarmLimitsRequest.newBuilder().setMemory(amount));
      report(session.output(), "memory threshold", load, load.getMemoryLimitBytes());
    }
  }

  @Command(
      description =
          "Set the free disk space at which this node blocks publishers, until it restarts.",
      footer = {
        "  warren set_disk_free_limit 5GB",
        "  warren set_disk_free_limit mem_relative 1.5"
      })
  public static final class SetDiskLimit extends ClientVerb {
    @Parameters(
        arity = "1..2",
        paramLabel = "LIMIT",
        description = "A size, or 'mem_relative' and a factor of the machine's memory.")
    private List<String> limit = new ArrayList<>();

    @Override
    protected void call(Session session) {
      AlarmLimit amount =
          follows("mem_relative", limit) ? factor(limit.get(1)) : size(limit.get(0));
      NodeLoad load = set(session, SetAlarmLimitsRequest.newBuilder().setDiskFree(amount));
      report(session.output(), "disk free limit", load, load.getDiskFreeLimitBytes());
    }
  }
}
