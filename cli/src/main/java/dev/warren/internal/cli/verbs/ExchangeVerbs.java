package dev.warren.internal.cli.verbs;

import static dev.warren.internal.cli.verbs.Declaration.topology;

import dev.warren.admin.v1.DeclareExchangeRequest;
import dev.warren.admin.v1.DeleteExchangeRequest;
import dev.warren.admin.v1.Exchange;
import dev.warren.admin.v1.ExchangeStatus;
import dev.warren.admin.v1.ListExchangesRequest;
import dev.warren.admin.v1.ListExchangesResponse;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.output.Arguments;
import dev.warren.internal.cli.output.Column;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Exchanges. */
public final class ExchangeVerbs {
  private ExchangeVerbs() {}

  @Command(
      description = "Create an exchange, or check that an equivalent one exists.",
      footer = {
        "  warren declare_exchange orders --type amqp-filter",
        "  warren declare_exchange logs --type topic --arguments '{\"alternate-exchange\":\"lost\"}'"
      })
  public static final class Declare extends Declaration {
    @Option(
        names = "--type",
        paramLabel = "TYPE",
        description =
            "direct (the default), fanout, topic, headers, x-consistent-hash, amqp-filter, or a"
                + " plugin's type.")
    private String type = "direct";

    @Option(names = "--auto-delete", description = "Delete it with its last binding.")
    private boolean autoDelete;

    @Option(names = "--internal", description = "Take messages only from other exchanges.")
    private boolean internal;

    @Override
    protected void call(Session session) {
      session.output().banner("Declaring exchange '%s' on vhost '%s' ...", name, session.vhost());
      Exchange.Builder exchange =
          Exchange.newBuilder()
              .setVhost(session.vhost())
              .setName(name)
              .setType(type)
              .setDurable(!isTransient)
              .setAutoDelete(autoDelete)
              .setInternal(internal)
              .setArguments(arguments());
      var request = DeclareExchangeRequest.newBuilder().setRequestId(requestId(session));
      session.done(topology(session).declareExchange(request.setExchange(exchange).build()));
    }
  }

  @Command(
      description = "Delete an exchange and its bindings.",
      footer = "  warren delete_exchange orders --if-unused")
  public static final class Delete extends WriteVerb {
    @Parameters(paramLabel = "NAME", description = "The exchange's name.")
    private String name = "";

    @Option(names = "--if-unused", description = "Refuse if it is the source of a binding.")
    private boolean ifUnused;

    @Override
    protected void call(Session session) {
      session.output().banner("Deleting exchange '%s' on vhost '%s' ...", name, session.vhost());
      var request = DeleteExchangeRequest.newBuilder().setRequestId(requestId(session));
      request.setVhost(session.vhost()).setName(name).setIfUnused(ifUnused);
      session.done(topology(session).deleteExchange(request.build()), "there was no such exchange");
    }
  }

  @Command(
      description = "List a vhost's exchanges.",
      footer = "  warren list_exchanges -p shop name type arguments")
  public static final class ListAll extends ListVerb {
    @Parameters(
        paramLabel = "COLUMN",
        description =
            "name, type (the defaults), durable, auto_delete, internal, arguments, policy.")
    private List<String> names = new ArrayList<>();

    @Override
    protected void call(Session session) {
      List<Column<ExchangeStatus>> known =
          List.of(
              new Column<>("name", row -> row.getExchange().getName()),
              new Column<>("type", row -> row.getExchange().getType()),
              new Column<>("durable", row -> row.getExchange().getDurable()),
              new Column<>("auto_delete", row -> row.getExchange().getAutoDelete()),
              new Column<>("internal", row -> row.getExchange().getInternal()),
              new Column<>("arguments", row -> new Arguments(row.getExchange().getArguments())),
              new Column<>("policy", row -> row.getPolicies().getPolicy()));
      List<Column<ExchangeStatus>> columns = Column.select(known, names, "name", "type");
      session.output().banner("Listing exchanges for vhost %s ...", session.vhost());
      var request = ListExchangesRequest.newBuilder().setVhost(session.vhost());
      Iterable<ExchangeStatus> rows =
          pages(
              options -> topology(session).listExchanges(request.setOptions(options).build()),
              ListExchangesResponse::getPage,
              ListExchangesResponse::getExchangesList);
      session.output().table(columns, rows);
    }
  }
}
