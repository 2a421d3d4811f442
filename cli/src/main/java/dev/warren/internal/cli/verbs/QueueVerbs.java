package dev.warren.internal.cli.verbs;

import static dev.warren.internal.cli.verbs.Declaration.topology;

import dev.warren.admin.v1.DeclareQueueRequest;
import dev.warren.admin.v1.DeleteQueueRequest;
import dev.warren.admin.v1.ListQueuesRequest;
import dev.warren.admin.v1.ListQueuesResponse;
import dev.warren.admin.v1.Queue;
import dev.warren.admin.v1.QueueStatus;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.cli.ExitCode;
import dev.warren.internal.cli.client.JsonArgument;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.output.Arguments;
import dev.warren.internal.cli.output.Column;
import java.util.ArrayList;
import java.util.List;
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
      description = "Delete a queue and its bindings.",
      footer = "  warren delete_queue -p shop invoices")
  public static final class Delete extends WriteVerb {
    @Parameters(paramLabel = "NAME", description = "The queue's name.")
    private String name = "";

    @Option(
        names = {"-e", "--if-empty"},
        description = "Refuse if it holds messages.")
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
      WriteResult result = topology(session).deleteQueue(request.build()).getResult();
      // The exit code is rabbitmqctl's.
      session.done(Refusals.requireDeleted(result, ExitCode.USAGE, "queue", name));
      session.output().banner("Queue was successfully deleted");
    }
  }

  @Command(
      description = {
        "List a vhost's queues.",
        "The columns about messages, consumers and replicas are empty."
      },
      footer = "  warren list_queues -p shop name type policy --formatter pretty_table")
  public static final class ListAll extends ListVerb {
    /** Scripts ask for these, and a node has nothing to report in them. */
    private static final List<String> EMPTY_COLUMNS =
        List.of(
            "messages",
            "messages_ready",
            "messages_unacknowledged",
            "consumers",
            "exclusive",
            "state",
            "leader",
            "members",
            "in_sync");

    @Parameters(
        paramLabel = "COLUMN",
        description =
            "name, messages (the defaults), type, durable, auto_delete, arguments, policy,"
                + " operator_policy, effective_policy_definition.")
    private List<String> names = new ArrayList<>();

    @Override
    protected void call(Session session) {
      List<Column<QueueStatus>> columns = Column.select(known(), names, "name", "messages");
      session.output().banner("Listing queues for vhost %s ...", session.vhost());
      var request = ListQueuesRequest.newBuilder().setVhost(session.vhost());
      Iterable<QueueStatus> rows =
          pages(
              options -> topology(session).listQueues(request.setOptions(options).build()),
              ListQueuesResponse::getPage,
              ListQueuesResponse::getQueuesList);
      session.output().table(columns, rows);
      List<String> empty =
          columns.stream().map(Column::name).filter(EMPTY_COLUMNS::contains).toList();
      if (!names.isEmpty() && !empty.isEmpty()) {
        session
            .output()
            .warnings(List.of("queues hold no messages, so there is nothing to show in " + empty));
      }
    }

    private static List<Column<QueueStatus>> known() {
      List<Column<QueueStatus>> known =
          new ArrayList<>(
              List.of(
                  new Column<>("name", row -> row.getQueue().getName()),
                  new Column<>("type", QueueStatus::getType),
                  new Column<>("durable", row -> row.getQueue().getDurable()),
                  new Column<>("auto_delete", row -> row.getQueue().getAutoDelete()),
                  new Column<>("arguments", row -> new Arguments(row.getQueue().getArguments())),
                  new Column<>("policy", row -> row.getPolicies().getPolicy()),
                  new Column<>("operator_policy", row -> row.getPolicies().getOperatorPolicy()),
                  new Column<>(
                      "effective_policy_definition", row -> row.getPolicies().getDefinition())));
      EMPTY_COLUMNS.forEach(name -> known.add(new Column<>(name, row -> null)));
      return known;
    }
  }
}
