package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.Explanation;
import dev.warren.admin.v1.RouteRequest;
import dev.warren.admin.v1.RouteResponse;
import dev.warren.admin.v1.RouteStep;
import dev.warren.internal.cli.output.Cells;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.UserText;
import dev.warren.types.v1.Fields.Field;
import dev.warren.types.v1.Fields.Table;
import dev.warren.types.v1.Fields.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells the way of a message as a person would: the message, each exchange in turn, the result. */
final class ExplanationText {
  private static final String MATCH = "   match     ";
  private static final String NO_MATCH = "   no match  ";
  private static final String DETAIL = " ".repeat(MATCH.length() + 2);
  private static final int VALUE_CHARS_MAX = 400;
  private static final int COPIES_SHOWN_MAX = 100;

  private final RouteRequest request;
  private final Output output;

  ExplanationText(RouteRequest request, Output output) {
    this.request = request;
    this.output = output;
  }

  void print(RouteResponse response) {
    output.line("Message in vhost " + UserText.quote(request.getVhost()));
    output.line("   key       " + UserText.quote(request.getRoutingKey()));
    table("   headers   ", request.getHeaders());
    table("   props     ", request.getProperties());
    Explanation explanation = response.getExplanation();
    int number = 0;
    for (RouteStep step : explanation.getStepsList()) {
      output.line("");
      step(++number, step);
    }
    if (explanation.getStepsOmitted() > 0) {
      output.line("");
      output.line(
          "... and " + Output.count(explanation.getStepsOmitted(), "more step", "more steps"));
    }
    output.line("");
    result(response.getCopiesList());
  }

  private void step(int number, RouteStep step) {
    String type = step.getType().isEmpty() ? "" : " (" + step.getType() + ")";
    String name =
        step.getExchange().isEmpty()
            ? "The default exchange"
            : "Exchange " + UserText.quote(step.getExchange()) + type;
    String previous = UserText.quote(step.getPreviousExchange());
    String arrival =
        switch (step.getArrival()) {
          case ARRIVAL_BINDING -> ", by a binding from " + previous;
          case ARRIVAL_ALTERNATE -> ", the alternate exchange of " + previous;
          default -> "";
        };
    output.line(number + ". " + name + arrival);
    if (step.hasHeaders() && !edits(step.getHeaders()).isEmpty()) {
      output.line("   arrives   " + edits(step.getHeaders()));
    }
    switch (step.getOutcome()) {
      case OUTCOME_CYCLE_CUT ->
          output.line("   Stops: the message has been here, so this is a cycle.");
      case OUTCOME_ALREADY_VISITED -> output.line("   Stops: it has come here by another way.");
      case OUTCOME_MISSING -> output.line("   Stops: there is no such exchange.");
      default -> verdicts(step);
    }
  }

  private void verdicts(RouteStep step) {
    if (step.getVerdictsCount() + step.getMatchesOmitted() + step.getNonMatchesOmitted() == 0) {
      output.line(
          step.getExchange().isEmpty()
              ? "   No queue is named " + UserText.quote(request.getRoutingKey()) + "."
              : "   It has no bindings.");
    }
    verdicts(step, true, step.getMatchesOmitted());
    verdicts(step, false, step.getNonMatchesOmitted());
  }

  private void verdicts(RouteStep step, boolean matched, int omitted) {
    String label = matched ? MATCH : NO_MATCH;
    for (RouteStep.Verdict verdict : step.getVerdictsList()) {
      if (verdict.getMatched() == matched) {
        Binding binding = verdict.getBinding();
        String key = binding.getRoutingKey();
        output.line(
            label
                + BindingVerbs.destinationKind(binding)
                + " "
                + UserText.quote(BindingVerbs.destinationName(binding))
                + (key.isEmpty() ? "" : ", key " + UserText.quote(key)));
        arguments(step.getType(), binding.getArguments());
        output.line(DETAIL + "why:     " + verdict.getReason());
      }
    }
    if (omitted > 0) {
      output.line(label + Output.count(omitted, "more binding", "more bindings") + ", not shown");
    }
  }

  private void arguments(String exchangeType, Table arguments) {
    Table.Builder others = Table.newBuilder();
    Map<String, Value> values = Json.fields(arguments);
    if (exchangeType.equals("amqp-filter")) {
      sql("filter:  ", values.remove(BindingVerbs.FILTER_ARGUMENT));
      sql("actions: ", values.remove(BindingVerbs.ACTIONS_ARGUMENT));
    }
    values.forEach(
        (name, value) -> others.addFields(Field.newBuilder().setName(name).setValue(value)));
    table(DETAIL + "args:    ", others.build());
  }

  private void sql(String label, @Nullable Value value) {
    if (value != null) {
      output.line(
          DETAIL + label + shortened(value.getText().strip().replaceAll("\\s*\\R\\s*", " ")));
    }
  }

  private void table(String label, Table table) {
    if (table.getFieldsCount() > 0) {
      output.line(label + shortened(Json.write(table)));
    }
  }

  private void result(List<RouteResponse.Copy> copies) {
    if (copies.isEmpty()) {
      output.line("Result: no queue gets this message.");
      return;
    }
    long queues = copies.stream().map(RouteResponse.Copy::getQueue).distinct().count();
    output.line(
        "Result: %s to %s"
            .formatted(
                Output.count(copies.size(), "copy", "copies"),
                Output.count(queues, "queue", "queues")));
    List<List<String>> rows = new ArrayList<>();
    for (RouteResponse.Copy copy : copies.subList(0, Math.min(copies.size(), COPIES_SHOWN_MAX))) {
      String edits = copy.hasHeaders() ? edits(copy.getHeaders()) : "";
      rows.add(List.of("   " + UserText.quote(copy.getQueue()), edits));
    }
    Cells.align(rows).forEach(output::line);
    if (copies.size() > rows.size()) {
      output.line(
          "   ... and " + (copies.size() - rows.size()) + " more; omit --explain to list all");
    }
  }

  /** How some headers differ from those that the message was published with. */
  private String edits(Table headers) {
    Map<String, Value> removed = Json.fields(request.getHeaders());
    List<String> set = new ArrayList<>();
    Json.fields(headers)
        .forEach(
            (name, value) -> {
              Value before = removed.remove(name);
              String now = Json.write(value);
              if (before == null || !before.equals(value)) {
                set.add(name + " = " + now);
              }
            });
    List<String> parts = new ArrayList<>();
    if (!set.isEmpty()) {
      parts.add("with " + String.join(", ", set));
    }
    if (!removed.isEmpty()) {
      parts.add("without " + String.join(", ", removed.keySet()));
    }
    return shortened(String.join("; ", parts));
  }

  private static String shortened(String text) {
    return text.codePointCount(0, text.length()) <= VALUE_CHARS_MAX
        ? text
        : text.substring(0, text.offsetByCodePoints(0, VALUE_CHARS_MAX)) + "...";
  }
}
