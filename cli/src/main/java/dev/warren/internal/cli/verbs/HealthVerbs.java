package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.ClusterStatus;
import dev.warren.admin.v1.ListCriticalQueuesRequest;
import dev.warren.admin.v1.ListCriticalQueuesResponse;
import dev.warren.admin.v1.Member;
import dev.warren.admin.v1.ReplicaServiceGrpc;
import dev.warren.internal.cli.client.AwaitVerb;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.UserText;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Checks and waits, for probes and scripts. */
public final class HealthVerbs {
  private HealthVerbs() {}

  private static @Nullable String notServing(ClusterStatus status) {
    Member self = status.getAnsweredBy();
    return self.getServing()
        ? null
        : self.getName()
            + " is not serving: "
            + (self.getDetail().isEmpty() ? ClusterVerbs.state(self) : self.getDetail());
  }

  private static @Nullable String quorumCritical(Session session, ClusterStatus status) {
    if (status.getQuorumCritical() || status.getMembersCount() <= 1) {
      return criticalForMetadata(status);
    }
    ListCriticalQueuesResponse queues =
        ReplicaServiceGrpc.newBlockingStub(session.channel())
            .listCriticalQueues(ListCriticalQueuesRequest.getDefaultInstance());
    return queues.getTotal() == 0
        ? null
        : "%s is quorum critical: without it, %s would have too few replicas in sync, such as %s in vhost %s"
            .formatted(
                status.getAnsweredBy().getName(),
                Output.count(queues.getTotal(), "queue", "queues"),
                UserText.quote(queues.getQueues(0).getQueue()),
                UserText.quote(queues.getQueues(0).getVhost()));
  }

  private static @Nullable String criticalForMetadata(ClusterStatus status) {
    long running = status.getMembersList().stream().filter(Member::getRunning).count();
    return status.getQuorumCritical()
        ? "%s is quorum critical: without it, %s of the %s members would be running, which is no majority"
            .formatted(status.getAnsweredBy().getName(), running - 1, status.getMembersCount())
        : null;
  }

  static void check(Session session, @Nullable String fault, String otherwise) {
    if (fault != null) {
      throw new CliException(ExitCode.UNAVAILABLE, fault);
    }
    session.output().result(otherwise, Json.object("result", "ok", "message", otherwise));
  }

  @Command(
      description = "Check that this node serves, and say why not. Exits with 69 if not.",
      footer = "  warren check_running -q")
  public static final class CheckRunning extends ClientVerb {
    @Override
    protected void call(Session session) {
      ClusterStatus status = ClusterVerbs.status(session);
      check(session, notServing(status), status.getAnsweredBy().getName() + " is serving");
    }
  }

  @Command(
      description = {
        "Check that the cluster and each replicated queue keep a majority if this node stops.",
        "Exits with 69 if not. A cluster of one has none to keep, and passes."
      },
      footer = "  warren check_if_node_is_quorum_critical")
  public static final class CheckQuorumCritical extends ClientVerb {
    @Override
    protected void call(Session session) {
      ClusterStatus status = ClusterVerbs.status(session);
      check(
          session,
          quorumCritical(session, status),
          status.getAnsweredBy().getName() + " is not quorum critical");
    }
  }

  @Command(
      description = "Wait until this node serves. Gives up after --timeout, 300 s by default.",
      footer = "  warren await_startup --timeout 60")
  public static final class AwaitStartup extends AwaitVerb {
    @Override
    protected @Nullable String missing(Session session) {
      return notServing(ClusterVerbs.status(session));
    }
  }

  @Command(
      description =
          "Wait until so many members are running. Gives up after --timeout, 300 s by default.",
      footer = "  warren await_online_nodes 3")
  public static final class AwaitOnlineNodes extends AwaitVerb {
    @Parameters(paramLabel = "COUNT", description = "How many, this node included.")
    private int count;

    @Override
    protected @Nullable String missing(Session session) {
      if (count < 1) {
        throw new CliException(ExitCode.USAGE, "COUNT must be at least 1");
      }
      long running =
          ClusterVerbs.status(session).getMembersList().stream().filter(Member::getRunning).count();
      return running >= count ? null : running + " of " + count + " nodes are running";
    }
  }

  @Command(
      description =
          "Wait until this node can stop without costing the cluster, or a queue, its majority.",
      footer = "  warren await_online_quorum_plus_one && systemctl stop warren")
  public static final class AwaitQuorumPlusOne extends AwaitVerb {
    @Override
    protected @Nullable String missing(Session session) {
      return quorumCritical(session, ClusterVerbs.status(session));
    }
  }
}
