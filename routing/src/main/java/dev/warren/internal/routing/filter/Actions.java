package dev.warren.internal.routing.filter;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.routing.index.TermIndex;
import dev.warren.internal.routing.support.JsonBody;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.MessageProperty;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A binding's header edits. Each sees the headers as the ones before it left them.
 *
 * @param name the text that they were compiled from
 */
record Actions(String name, List<Action> actions) implements TermIndex.Edit {
  /** The longest name that an AMQP field table can carry. */
  static final int NAME_BYTES_MAX = 255;

  private static final int DECIMAL_SCALE_MAX = 255;

  /** SET, or REMOVE if there is no value. */
  record Action(String header, @Nullable Expression value) {}

  static boolean fitsHeaderName(String name) {
    return name.getBytes(UTF_8).length <= NAME_BYTES_MAX;
  }

  @Override
  public FieldTable apply(Message message) {
    Draft draft = new Draft(message, message.headers().toMap());
    for (Action action : actions) {
      if (action.value() == null) {
        draft.fields().remove(action.header());
        continue;
      }
      FieldValue value = action.value().value(draft);
      if (value != null && namesFit(value)) {
        draft.fields().put(action.header(), encodable(value));
      }
    }
    return draft.headers();
  }

  /** An AMQP decimal has 32 bits and a small scale. One that needs more becomes a float. */
  private static FieldValue encodable(FieldValue value) {
    if (value instanceof FieldValue.Decimal decimal) {
      // Writing out a huge exponent would take for ever, and it could not fit anyway.
      if (decimal.value().scale() < -DECIMAL_SCALE_MAX) {
        return FieldValue.of(decimal.value().doubleValue());
      }
      BigDecimal number = decimal.value().setScale(Math.max(0, decimal.value().scale()));
      return number.scale() <= DECIMAL_SCALE_MAX
              && number.unscaledValue().bitLength() < Integer.SIZE
          ? new FieldValue.Decimal(number)
          : FieldValue.of(number.doubleValue());
    }
    return value;
  }

  /** An object from a JSON body may have names that no header can. */
  private static boolean namesFit(FieldValue value) {
    if (value instanceof FieldTable table) {
      return IntStream.range(0, table.size())
          .allMatch(i -> fitsHeaderName(table.nameAt(i)) && namesFit(table.valueAt(i)));
    }
    return !(value instanceof FieldValue.Array array)
        || array.values().stream().allMatch(Actions::namesFit);
  }

  /** The message with the edits so far. */
  private record Draft(Message message, Map<String, FieldValue> fields)
      implements Message, JsonBody.Source {
    @Override
    public String routingKey() {
      return message.routingKey();
    }

    @Override
    public FieldTable headers() {
      return FieldTable.copyOf(fields);
    }

    @Override
    public @Nullable FieldValue header(String name) {
      return fields.get(name);
    }

    @Override
    public @Nullable FieldValue property(MessageProperty property) {
      return message.property(property);
    }

    @Override
    public ByteBuffer body() {
      return message.body();
    }

    @Override
    public FieldTable jsonBody() {
      return JsonBody.of(message);
    }
  }
}
