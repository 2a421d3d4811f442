package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.ChangeReplicaRequest;
import dev.warren.admin.v1.ChangeReplicaResponse;
import dev.warren.admin.v1.ChangeReplicasRequest;
import dev.warren.admin.v1.ChangeReplicasResponse;
import dev.warren.admin.v1.ChangeReplicasResponse.Result;
import dev.warren.admin.v1.GetReplicasRequest;
import dev.warren.admin.v1.GetReplicasResponse;
import dev.warren.admin.v1.GetReplicasResponse.Replica;
import dev.warren.admin.v1.ReplicaServiceGrpc;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.UserText;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The replicas of quorum and mirrored queues. */
public final class ReplicaVerbs {
  private ReplicaVerbs() {}

  private static ReplicaServiceGrpc.ReplicaServiceBlockingStub replicas(Session session) {
    return ReplicaServiceGrpc.newBlockingStub(session.channel());
  }

  private static void list(Session session, List<Result> results, int total) {
    List<Column<Result>> columns =
        List.of(
            new Column<>("vhost", Result::getVhost),
            new Column<>("name", Result::getQueue),
            new Column<>("size", Result::getReplicas),
            new Column<>("result", row -> row.getRefusal().isEmpty() ? "ok" : row.getRefusal()));
    session.output().table(columns, results);
    if (total > results.size()) {
      session
          .output()
          .warnings(
              List.of("only the first " + results.size() + " of " + total + " queues are listed"));
    }
  }

  @Command(
      description = {
        "Show a replicated queue's replicas.",
        "missing is how many messages one has yet to copy."
      },
      footer = "  warren quorum_status -p shop invoices")
  public static final class Status extends ClientVerb {
    @Parameters(paramLabel = "QUEUE", description = "A quorum or mirrored queue.")
    private String queue = "";

    @Override
    protected void call(Session session) {
      GetReplicasResponse status =
          replicas(session)
              .getReplicas(
                  GetReplicasRequest.newBuilder()
                      .setVhost(session.vhost())
                      .setQueue(queue)
                      .build());
      session
          .output()
          .banner(
              "Replicas of queue '%s' on vhost '%s', of which %d must be in sync ...",
              queue, session.vhost(), status.getQuorum());
      List<Column<Replica>> columns =
          List.of(
              new Column<>("node", Replica::getNode),
              new Column<>("state", Replica::getState),
              new Column<>("in_sync", Replica::getInSync),
              new Column<>("counted", Replica::getCounted),
              new Column<>("missing", row -> row.hasMissing() ? row.getMissing() : null),
              new Column<>("epoch", row -> status.getEpoch()));
      session.output().table(columns, status.getReplicasList());
    }
  }

  abstract static class OneQueue extends ClientVerb {
    @Parameters(index = "0", paramLabel = "QUEUE", description = "The queue's name.")
    String queue = "";

    @Parameters(
        index = "1",
        paramLabel = "NODE",
        description = "A member, as cluster_status lists it.")
    String node = "";

    final void change(Session session, ChangeReplicaRequest.Action action, boolean acceptLoss) {
      session.startUnrepeatableWrite();
      ChangeReplicaResponse done =
          replicas(session)
              .changeReplica(
                  ChangeReplicaRequest.newBuilder()
                      .setVhost(session.vhost())
                      .setQueue(queue)
                      .setNode(node)
                      .setAction(action)
                      .setAcceptLoss(acceptLoss)
                      .build());
      if (session.output().isJson()) {
        session
            .output()
            .json(
                Json.object(
                    "result", "ok", "leader", done.getLeader(), "size", done.getReplicas()));
      }
    }
  }

  @Command(
      description = {
        "Give a quorum queue a replica on a node.",
        "It catches up in the background; see quorum_status."
      },
      footer = "  warren add_member invoices n4")
  public static final class AddMember extends OneQueue {
    @Override
    protected void call(Session session) {
      session.output().banner("Adding a replica of queue '%s' on node %s ...", queue, node);
      change(session, ChangeReplicaRequest.Action.ACTION_ADD, false);
    }
  }

  @Command(
      description = "Delete a quorum queue's replica on a node, unless it is the last in sync.",
      footer = "  warren delete_member invoices n2")
  public static final class DeleteMember extends OneQueue {
    @Override
    protected void call(Session session) {
      session.output().banner("Deleting the replica of queue '%s' on node %s ...", queue, node);
      change(session, ChangeReplicaRequest.Action.ACTION_DELETE, false);
    }
  }

  @Command(
      description = "Have a replica that is in sync lead its queue.",
      footer = "  warren transfer_queue_leader invoices n2")
  public static final class TransferLeader extends OneQueue {
    @Override
    protected void call(Session session) {
      session.output().banner("Handing queue '%s' to node %s ...", queue, node);
      change(session, ChangeReplicaRequest.Action.ACTION_LEAD, false);
    }
  }

  @Command(
      description = {
        "Have a stale replica lead, when none that is in sync will return.",
        "Without --force it only says what would be lost."
      },
      footer = "  warren force_queue_leader invoices n2 --force")
  public static final class ForceLeader extends OneQueue {
    @Option(names = "--force", description = "Lose the messages that the replica lacks.")
    private boolean force;

    @Override
    protected void call(Session session) {
      session
          .output()
          .banner("Forcing the replica of queue '%s' on node %s to lead ...", queue, node);
      change(session, ChangeReplicaRequest.Action.ACTION_FORCE_LEAD, force);
    }
  }

  abstract static class ManyQueues extends ClientVerb {
    @Option(
        names = "--vhost-pattern",
        paramLabel = "REGEX",
        description = "Only in the vhosts that match.")
    private String vhostPattern = "";

    @Option(
        names = "--queue-pattern",
        paramLabel = "REGEX",
        description = "Only the queues that match.")
    private String queuePattern = "";

    @Option(
        names = "--errors-only",
        description = "List only the queues that were left as they were.")
    boolean errorsOnly;

    @Override
    protected final @Nullable Duration defaultTimeout() {
      return Duration.ofSeconds(60);
    }

    final ChangeReplicasResponse change(Session session, ChangeReplicasRequest.Builder request) {
      session.startUnrepeatableWrite();
      return replicas(session)
          .changeReplicas(
              request.setVhostPattern(vhostPattern).setQueuePattern(queuePattern).build());
    }

    final void report(Session session, ChangeReplicasResponse done) {
      List<Result> refused = refusedIn(done);
      list(
          session,
          errorsOnly ? refused : done.getResultsList(),
          errorsOnly ? refused.size() : done.getTotal());
      requireNone(refused);
    }

    static List<Result> refusedIn(ChangeReplicasResponse done) {
      return done.getResultsList().stream().filter(row -> !row.getRefusal().isEmpty()).toList();
    }

    static void requireNone(List<Result> refused) {
      if (!refused.isEmpty()) {
        throw new CliException(
            ExitCode.BAD_DATA,
            Output.count(refused.size(), "queue was", "queues were")
                + " left unchanged: "
                + refused.get(0).getRefusal());
      }
    }
  }

  @Command(
      description = "Give quorum queues a replica on a node.",
      footer = "  warren grow n4 all --queue-pattern '^orders'")
  public static final class Grow extends ManyQueues {
    @Parameters(
        index = "0",
        paramLabel = "NODE",
        description = "A member, as cluster_status lists it.")
    private String node = "";

    @Parameters(
        index = "1",
        paramLabel = "WHICH",
        description = "all, or even for those with an even number of replicas.")
    private String which = "";

    @Override
    protected void call(Session session) {
      if (!which.equals("all") && !which.equals("even")) {
        throw new CliException(
            ExitCode.USAGE, "expected all or even, not " + UserText.quote(which));
      }
      session.output().banner("Growing %s quorum queues on %s ...", which, node);
      var action =
          which.equals("all")
              ? ChangeReplicasRequest.Action.ACTION_GROW
              : ChangeReplicasRequest.Action.ACTION_GROW_EVEN;
      report(
          session,
          change(session, ChangeReplicasRequest.newBuilder().setAction(action).setNode(node)));
    }
  }

  @Command(
      description = "Delete a node's replicas of quorum queues, except the last in sync.",
      footer = "  warren shrink n2")
  public static final class Shrink extends ManyQueues {
    @Parameters(paramLabel = "NODE", description = "A member, as cluster_status lists it.")
    private String node = "";

    @Override
    protected void call(Session session) {
      session.output().banner("Shrinking quorum queues on %s ...", node);
      report(
          session,
          change(
              session,
              ChangeReplicasRequest.newBuilder()
                  .setAction(ChangeReplicasRequest.Action.ACTION_SHRINK)
                  .setNode(node)));
    }
  }

  @Command(
      description = "Spread the leaders of replicated queues evenly over the nodes.",
      footer = "  warren rebalance quorum")
  public static final class Rebalance extends ManyQueues {
    @Parameters(
        arity = "0..1",
        paramLabel = "TYPE",
        description = "all (the default), quorum or classic.")
    private String type = "all";

    @Override
    protected void call(Session session) {
      session.output().banner("Rebalancing the leaders of %s queues ...", type);
      ChangeReplicasResponse done =
          change(
              session,
              ChangeReplicasRequest.newBuilder()
                  .setAction(ChangeReplicasRequest.Action.ACTION_REBALANCE)
                  .setType(type.equals("all") ? "" : type));
      if (errorsOnly) {
        report(session, done);
        return;
      }
      List<Column<Map.Entry<String, Integer>>> columns =
          List.of(
              new Column<>("node", Map.Entry::getKey),
              new Column<>("leaders", Map.Entry::getValue));
      session.output().table(columns, new TreeMap<>(done.getLeadersMap()).entrySet());
      requireNone(refusedIn(done));
    }
  }
}
