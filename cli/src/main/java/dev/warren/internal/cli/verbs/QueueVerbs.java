package dev.warren.internal.cli.verbs;

import static dev.warren.internal.cli.verbs.Declaration.topology;

import dev.warren.admin.v1.DeclareQueueRequest;
import dev.warren.admin.v1.DeleteQueueRequest;
import dev.warren.admin.v1.DeleteQueueResponse;
import dev.warren.admin.v1.ListQueuesRequest;
import dev.warren.admin.v1.ListQueuesResponse;
import dev.warren.admin.v1.Queue;
import dev.warren.admin.v1.QueueCounts;
import dev.warren.admin.v1.QueueStatus;
import dev.warren.internal.cli.client.JsonArgument;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Arguments;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Output;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Queues. */
public final class QueueVerbs {
  private QueueVerbs() {}

  @Command(
      description = "Create a queue, or check that an equivalent one exists.",
      footer =
          "  warren declare_queue invoices --type quorum --arguments '{\"x-max-length\":1000}'")
  public static final class Declare extends Declaration {
    @Option(
        names = "--type",
        paramLabel = "TYPE",
        description = "classic or quorum. Default: the vhost's default queue type.")
    private @Nullable String type;

    @Option(names = "--auto-delete", description = "Delete it when its last consumer leaves.")
    private boolean autoDelete;

    @Override
    protected void call(Session session) {
      session.output().banner("Declaring queue '%s' on vhost '%s' ...", name, session.vhost());
      Queue.Builder queue =
          Queue.newBuilder()
              .setVhost(session.vhost())
              .setName(name)
              .setDurable(!isTransient)
              .setAutoDelete(autoDelete)
              .setArguments(JsonArgument.with(arguments(), "x-queue-type", type));
      var request = DeclareQueueRequest.newBuilder().setRequestId(requestId(session));
      session.done(topology(session).declareQueue(request.setQueue(queue).build()));
    }
  }

  @Command(
      description = "Delete a queue and its bindings, even if it is exclusive or its node is down.",
      footer = "  warren delete_queue -p shop invoices")
  public static final class Delete extends WriteVerb {
    @Parameters(paramLabel = "NAME", description = "The queue's name.")
    private String name = "";

    @Option(
        names = {"-e", "--if-empty"},
        description = "Refuse if it has ready messages.")
    private boolean ifEmpty;

    @Option(
        names = {"-u", "--if-unused"},
        description = "Refuse if it has consumers.")
    private boolean ifUnused;

    @Override
    protected void call(Session session) {
      session.output().banner("Deleting queue '%s' on vhost '%s' ...", name, session.vhost());
      var request = DeleteQueueRequest.newBuilder().setRequestId(requestId(session));
      request.setVhost(session.vhost()).setName(name).setIfEmpty(ifEmpty).setIfUnused(ifUnused);
      DeleteQueueResponse response = topology(session).deleteQueue(request.build());
      // The exit code is rabbitmqctl's.
      session.done(Refusals.requireDeleted(response.getResult(), ExitCode.USAGE, "queue", name));
      session
          .output()
          .banner("Queue was successfully deleted with %d ready messages", response.getMessages());
    }
  }

  @Command(
      description = {
        "List a vhost's queues.",
        "The counts of a queue whose node is down are empty."
      },
      footer =
          "  warren list_queues -p shop name messages consumers leader --formatter pretty_table")
  public static final class ListAll extends ListVerb {
    @Parameters(
        paramLabel = "COLUMN",
        description =
            "name, messages (the defaults), messages_ready, messages_unacknowledged, message_bytes,"
                + " message_bytes_ready, message_bytes_unacknowledged, consumers, state, type, durable,"
                + " auto_delete, exclusive, owner_pid, arguments, policy, operator_policy,"
                + " effective_policy_definition, leader, members, in_sync.")
    private List<String> names = new ArrayList<>();

    private int down;

    @Override
    protected void call(Session session) {
      List<Column<QueueStatus>> counted = counted();
      List<Column<QueueStatus>> columns =
          Column.select(
              Stream.concat(declared().stream(), counted.stream()).toList(),
              names,
              "name",
              "messages");
      session.output().banner("Listing queues for vhost %s ...", session.vhost());
      var request =
          ListQueuesRequest.newBuilder()
              .setVhost(session.vhost())
              .setOmitCounts(Collections.disjoint(columns, counted));
      session
          .output()
          .table(
              columns,
              pages(
                  options -> topology(session).listQueues(request.setOptions(options).build()),
                  ListQueuesResponse::getPage,
                  this::countingDown));
      if (down > 0) {
        session
            .output()
            .warnings(
                List.of(
                    Output.count(down, "queue is", "queues are")
                        + " down; see the columns state and leader"));
      }
    }

    private List<QueueStatus> countingDown(ListQueuesResponse page) {
      down +=
          (int) page.getQueuesList().stream().filter(row -> row.getState().equals("down")).count();
      return page.getQueuesList();
    }

    private static List<Column<QueueStatus>> declared() {
      return List.of(
          new Column<>("name", row -> row.getQueue().getName()),
          new Column<>("type", QueueStatus::getType),
          new Column<>("durable", row -> row.getQueue().getDurable()),
          new Column<>("auto_delete", row -> row.getQueue().getAutoDelete()),
          new Column<>("exclusive", row -> !row.getOwnerPid().isEmpty()),
          new Column<>("owner_pid", QueueStatus::getOwnerPid),
          new Column<>("arguments", row -> new Arguments(row.getQueue().getArguments())),
          new Column<>("policy", row -> row.getPolicies().getPolicy()),
          new Column<>("operator_policy", row -> row.getPolicies().getOperatorPolicy()),
          new Column<>("effective_policy_definition", row -> row.getPolicies().getDefinition()),
          new Column<>("leader", QueueStatus::getLeader),
          new Column<>("members", QueueStatus::getMembersList),
          new Column<>("in_sync", QueueStatus::getInSyncList));
    }

    /** Those for which each queue has to be asked. */
    private static List<Column<QueueStatus>> counted() {
      return List.of(
          new Column<>("state", QueueStatus::getState),
          count("messages", has -> has.getMessagesReady() + has.getMessagesUnacknowledged()),
          count("messages_ready", QueueCounts::getMessagesReady),
          count("messages_unacknowledged", QueueCounts::getMessagesUnacknowledged),
          count(
              "message_bytes",
              has -> has.getMessageBytesReady() + has.getMessageBytesUnacknowledged()),
          count("message_bytes_ready", QueueCounts::getMessageBytesReady),
          count("message_bytes_unacknowledged", QueueCounts::getMessageBytesUnacknowledged),
          count("consumers", QueueCounts::getConsumers));
    }

    private static Column<QueueStatus> count(String name, ToLongFunction<QueueCounts> count) {
      return new Column<>(name, row -> row.hasCounts() ? count.applyAsLong(row.getCounts()) : null);
    }
  }
}
