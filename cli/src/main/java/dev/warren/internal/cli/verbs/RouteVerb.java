package dev.warren.internal.cli.verbs;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.Explanation;
import dev.warren.admin.v1.RouteRequest;
import dev.warren.admin.v1.RouteResponse;
import dev.warren.admin.v1.RouteStep;
import dev.warren.admin.v1.RoutingServiceGrpc;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.JsonArgument;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Show which queues a message would reach, and why. Nothing is published.",
      "It exits 0 even if the message would reach none."
    },
    footer = {
      "  warren route amq.topic orders.eu.created",
      "  warren route orders --headers '{\"region\":\"eu\",\"total\":250}' --explain"
    })
public final class RouteVerb extends ClientVerb {
  @Parameters(index = "0", paramLabel = "EXCHANGE", description = "'' is the default exchange.")
  private String exchange = "";

  @Parameters(index = "1", arity = "0..1", paramLabel = "KEY", description = "The routing key.")
  private String key = "";

  @Option(names = "--headers", paramLabel = "JSON", description = "The message's headers.")
  private @Nullable String headers;

  @Option(
      names = "--properties",
      paramLabel = "JSON",
      description = "Its properties, such as {\"priority\":5,\"content_type\":\"text/csv\"}.")
  private @Nullable String properties;

  @Option(names = "--body", paramLabel = "TEXT", description = "Its body.")
  private String body = "";

  @Option(names = "--explain", description = "Say why each binding matched or did not.")
  private boolean explain;

  @Override
  protected void call(Session session) {
    RouteRequest request =
        RouteRequest.newBuilder()
            .setVhost(session.vhost())
            .setExchange(exchange)
            .setRoutingKey(key)
            .setHeaders(JsonArgument.table("--headers", headers))
            .setProperties(JsonArgument.table("--properties", properties))
            .setBody(ByteString.copyFromUtf8(body))
            .setExplain(explain)
            .build();
    RouteResponse response = RoutingServiceGrpc.newBlockingStub(session.channel()).route(request);
    Output output = session.output();
    List<Column<RouteResponse.Copy>> columns =
        List.of(
            new Column<>("queue", RouteResponse.Copy::getQueue),
            new Column<>(
                "headers", copy -> copy.hasHeaders() ? copy.getHeaders() : request.getHeaders()));
    if (!explain) {
      output.table(columns, response.getCopiesList());
      if (response.getCopiesCount() == 0) {
        output.banner("No queue would get this message. Add --explain to see why.");
      }
    } else if (output.isJson()) {
      Explanation explanation = response.getExplanation();
      output.json(
          Json.object(
              "copies", Column.objects(columns, response.getCopiesList()),
              "steps", Column.objects(stepColumns(request), explanation.getStepsList()),
              "steps_omitted", explanation.getStepsOmitted()));
    } else {
      new ExplanationText(request, output).print(response);
    }
  }

  private static List<Column<RouteStep>> stepColumns(RouteRequest request) {
    List<Column<RouteStep.Verdict>> verdict =
        List.of(
            new Column<>("destination", v -> BindingVerbs.destinationName(v.getBinding())),
            new Column<>("destination_type", v -> BindingVerbs.destinationKind(v.getBinding())),
            new Column<>("routing_key", v -> v.getBinding().getRoutingKey()),
            new Column<>("arguments", v -> v.getBinding().getArguments()),
            new Column<>("matched", RouteStep.Verdict::getMatched),
            new Column<>("reason", RouteStep.Verdict::getReason));
    return List.of(
        new Column<>("exchange", RouteStep::getExchange),
        new Column<>("type", RouteStep::getType),
        new Column<>("arrival", step -> Output.word(step.getArrival())),
        new Column<>(
            "from", step -> step.hasPreviousExchange() ? step.getPreviousExchange() : null),
        new Column<>("outcome", step -> Output.word(step.getOutcome())),
        new Column<>(
            "headers", step -> step.hasHeaders() ? step.getHeaders() : request.getHeaders()),
        new Column<>("bindings", step -> Column.objects(verdict, step.getVerdictsList())),
        new Column<>("matches_omitted", RouteStep::getMatchesOmitted),
        new Column<>("non_matches_omitted", RouteStep::getNonMatchesOmitted));
  }
}
