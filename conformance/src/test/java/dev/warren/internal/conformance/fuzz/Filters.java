package dev.warren.internal.conformance.fuzz;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import dev.warren.internal.routing.filter.FilterType;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.WarrenException;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.Matches;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A filter is refused in words, or else it routes as it does with no help from an index, and
 * explains itself.
 */
public final class Filters {
  private static final List<String> WORDS =
      List.of(
          "a|b|[c d]|sys.routing_key|sys.priority|body.x|0|1|-1|1.5|7.|1E400|0x1F|9223372036854775807|'x'|''|'x%'|'_'|'\\'|'é'|TRUE|FALSE|NULL|(|)|,|;|+|-|*|/|%|=|<>|<|<=|>|>=| AND | OR | NOT | IN (| IS NULL| LIKE | ILIKE | ESCAPE | BETWEEN |LOWER(|UPPER(|LENGTH(|EXISTS(|SET |REMOVE | "
              .split("\\|", -1));
  private static final List<FieldValue> VALUES =
      List.of(
          FieldValue.of(0),
          FieldValue.of(1),
          FieldValue.of(Long.MIN_VALUE),
          FieldValue.of(1.5),
          FieldValue.of(Double.NaN),
          FieldValue.of("x"),
          FieldValue.of("xy"),
          FieldValue.of(""),
          FieldValue.of(true));
  private static final FilterType TYPE = new FilterType();
  private static final Exchange EXCHANGE =
      new Exchange("/", "x", FilterType.NAME, true, false, false, FieldTable.EMPTY);

  private Filters() {}

  public static void fuzzerTestOneInput(FuzzedDataProvider data) {
    FieldTable headers =
        FieldTable.of("a", data.pickValue(VALUES)).with("b", data.pickValue(VALUES));
    Message message = Message.of("x", headers);
    String filter = Inputs.text(data, WORDS, 24);
    String actions = Inputs.text(data, WORDS, 12);
    Boolean routed = routes(filter, actions, message);
    // No index can answer a double negation.
    Boolean scanned =
        routed == null ? null : routes("NOT (NOT (" + filter + "\n))", actions, message);
    if (scanned != null && !scanned.equals(routed)) {
      throw new AssertionError(filter + " gives " + routed + " for " + headers);
    }
  }

  /** Null if the binding is refused. */
  private static @Nullable Boolean routes(String filter, String actions, Message message) {
    var binding =
        new Binding(
            "/",
            "x",
            Destination.queue("q"),
            "",
            FieldTable.of("routingkey", FieldValue.of(filter))
                .with("actions", FieldValue.of(actions)));
    try {
      TYPE.validateBinding(EXCHANGE, binding);
    } catch (WarrenException refusal) {
      return null;
    }
    BindingIndex index = TYPE.newIndex(EXCHANGE);
    index.add(binding);
    List<Binding> matched = new ArrayList<>();
    index.match(
        message,
        List.of("x"),
        new Matches() {
          @Override
          public void add(Binding each) {
            matched.add(each);
          }

          @Override
          public void addEdited(Binding each, String edit, FieldTable edited) {
            matched.add(each);
          }
        });
    if (index.explain(binding, message, List.of("x"), !matched.isEmpty()).isBlank()) {
      throw new AssertionError(filter + " has no explanation");
    }
    index.remove(binding);
    return !matched.isEmpty();
  }
}
