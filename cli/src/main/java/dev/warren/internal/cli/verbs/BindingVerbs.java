package dev.warren.internal.cli.verbs;

import static dev.warren.internal.cli.verbs.Declaration.topology;

import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.BindingRequest;
import dev.warren.admin.v1.ListBindingsRequest;
import dev.warren.admin.v1.ListBindingsResponse;
import dev.warren.internal.cli.client.JsonArgument;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.output.Arguments;
import dev.warren.internal.cli.output.Column;
import dev.warren.types.v1.Fields.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Bindings. */
public final class BindingVerbs {
  static final String FILTER_ARGUMENT = "routingkey";
  static final String ACTIONS_ARGUMENT = "actions";

  private BindingVerbs() {}

  static String destinationKind(Binding binding) {
    return binding.hasExchange() ? "exchange" : "queue";
  }

  static String destinationName(Binding binding) {
    return binding.hasExchange() ? binding.getExchange() : binding.getQueue();
  }

  static List<Column<Binding>> columns() {
    return List.of(
        new Column<>("source_name", Binding::getSource),
        new Column<>("source_kind", binding -> "exchange"),
        new Column<>("destination_name", BindingVerbs::destinationName),
        new Column<>("destination_kind", BindingVerbs::destinationKind),
        new Column<>("routing_key", Binding::getRoutingKey),
        new Column<>("arguments", binding -> new Arguments(binding.getArguments())));
  }

  abstract static class OfBinding extends WriteVerb {
    @Parameters(index = "0", paramLabel = "SOURCE", description = "The exchange to route from.")
    private String source = "";

    @Parameters(index = "1", paramLabel = "DESTINATION", description = "The queue to route to.")
    private String destination = "";

    @Option(names = "--to-exchange", description = "The destination is an exchange.")
    private boolean toExchange;

    @Option(names = "--key", paramLabel = "KEY", description = "The binding key. Default: empty")
    private String key = "";

    @Option(names = "--arguments", paramLabel = "JSON", description = "The binding's arguments.")
    private @Nullable String arguments;

    @Option(
        names = "--filter",
        paramLabel = "SQL",
        description = "For an amqp-filter exchange: the condition that a message must meet.")
    private @Nullable String filter;

    @Option(
        names = "--actions",
        paramLabel = "SQL",
        description = "For an amqp-filter exchange: SET and REMOVE edits to the copy's headers.")
    private @Nullable String actions;

    BindingRequest request(Session session, String doing) {
      Table table = JsonArgument.table("--arguments", arguments);
      table = JsonArgument.with(table, FILTER_ARGUMENT, filter);
      table = JsonArgument.with(table, ACTIONS_ARGUMENT, actions);
      var builder = Binding.newBuilder().setVhost(session.vhost()).setSource(source);
      builder.setRoutingKey(key).setArguments(table);
      Binding binding =
          (toExchange ? builder.setExchange(destination) : builder.setQueue(destination)).build();
      session
          .output()
          .banner(
              "%s exchange '%s' to %s '%s' on vhost '%s' ...",
              doing, source, destinationKind(binding), destination, session.vhost());
      return BindingRequest.newBuilder()
          .setSourceType(filter != null || actions != null ? "amqp-filter" : "")
          .setRequestId(requestId(session))
          .setBinding(binding)
          .build();
    }
  }

  @Command(
      description = "Route from an exchange to a queue, or to another exchange.",
      footer = {
        "  warren bind amq.topic audit --key 'orders.#'",
        "  warren bind orders big-eu --filter \"region = 'eu' AND total > 100\"",
        "  warren bind amq.headers pdfs --arguments '{\"x-match\":\"all\",\"format\":\"pdf\"}'"
      })
  public static final class Bind extends OfBinding {
    @Override
    protected void call(Session session) {
      BindingRequest request = request(session, "Binding");
      session.done(topology(session).bind(request));
    }
  }

  @Command(
      description = "Remove a binding. Give the key and arguments that it was made with.",
      footer = "  warren unbind amq.topic audit --key 'orders.#'")
  public static final class Unbind extends OfBinding {
    @Override
    protected void call(Session session) {
      BindingRequest request = request(session, "Removing the binding from");
      session.done(
          topology(session).unbind(request), "there was no binding with that key and arguments");
    }
  }

  @Command(
      description = "List a vhost's bindings.",
      footer = "  warren list_bindings --source orders destination_name arguments")
  public static final class ListAll extends ListVerb {
    @Parameters(
        paramLabel = "COLUMN",
        description =
            "source_name, source_kind, destination_name, destination_kind, routing_key, arguments."
                + " Default: all")
    private List<String> names = new ArrayList<>();

    @Option(names = "--source", paramLabel = "EXCHANGE", description = "Only those from there.")
    private @Nullable String source;

    @Override
    protected void call(Session session) {
      List<Column<Binding>> columns = names.isEmpty() ? columns() : Column.select(columns(), names);
      session.output().banner("Listing bindings for vhost %s...", session.vhost());
      var request = ListBindingsRequest.newBuilder().setVhost(session.vhost());
      Optional.ofNullable(source).ifPresent(request::setSource);
      Iterable<Binding> rows =
          pages(
              options -> topology(session).listBindings(request.setOptions(options).build()),
              ListBindingsResponse::getPage,
              ListBindingsResponse::getBindingsList);
      session.output().table(columns, rows);
    }
  }
}
