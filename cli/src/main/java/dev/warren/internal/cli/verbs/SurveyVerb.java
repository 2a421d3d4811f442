package dev.warren.internal.cli.verbs;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import dev.warren.admin.v1.ListOptions;
import dev.warren.admin.v1.PageInfo;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Pages;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.output.Arguments;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Output;
import dev.warren.types.v1.Fields.Table;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** A verb that lists what every node says of itself, and names those that say nothing. */
abstract class SurveyVerb extends ClientVerb {
  /** These are printed as rabbitmqctl prints AMQP tables. */
  private static final Set<String> AMQP_TABLES = Set.of("arguments", "client_properties");

  private final Set<String> silentNodes = new TreeSet<>();

  protected abstract void list(Session session);

  @Override
  protected final void call(Session session) {
    list(session);
    warnOfSilence(session.output(), silentNodes, "so the list may lack some");
  }

  static void warnOfSilence(Output output, Collection<String> nodes, String consequence) {
    if (!nodes.isEmpty()) {
      output.warnings(List.of(String.join(", ", nodes) + " did not answer, " + consequence));
    }
  }

  final <R, T> Iterable<T> pages(
      Function<ListOptions, R> fetch,
      Function<R, PageInfo> page,
      Function<R, List<T>> items,
      Function<R, List<String>> silent) {
    Function<ListOptions, R> noting =
        options -> {
          R response = fetch.apply(options);
          silentNodes.addAll(silent.apply(response));
          return response;
        };
    return () -> new Pages<>(false, noting, page, items);
  }

  /** A column for each field of the API's message. */
  static <T extends Message> List<Column<T>> columnsOf(Descriptor type) {
    return type.getFields().stream()
        .map(
            field ->
                new Column<T>(
                    field.getName(),
                    row ->
                        AMQP_TABLES.contains(field.getName())
                            ? new Arguments((Table) row.getField(field))
                            : row.getField(field)))
        .toList();
  }
}
