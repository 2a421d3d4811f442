package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.MessageProperty;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The headers CC and BCC, which give further routing keys. A stored message keeps BCC, so that it
 * is dead-lettered by all its keys, and loses it on its way to a consumer.
 */
public final class CopyHeaders {
  static final String CC = "CC";
  static final String BCC = "BCC";

  private CopyHeaders() {}

  /** The keys in both. Takes what finds a header by its name. */
  public static List<String> keysIn(Function<String, @Nullable FieldValue> headers) {
    FieldValue open = headers.apply(CC);
    FieldValue blind = headers.apply(BCC);
    if (open == null && blind == null) {
      return List.of();
    }
    return Stream.of(open, blind)
        .flatMap(
            header ->
                header instanceof FieldValue.Array keys ? keys.values().stream() : Stream.empty())
        .flatMap(
            key -> key instanceof FieldValue.Text text ? Stream.of(text.value()) : Stream.empty())
        .toList();
  }

  /** The message as a client may see it. */
  public static PackedMessage revealed(PackedMessage message, MessageFormat format) {
    return message.isMarked(PackedMessage.Mark.BLIND_COPIES)
        ? withoutBlind(message, format)
        : message;
  }

  /** Likewise for a message that no exchange has looked at, or that none has routed. */
  public static PackedMessage withoutBlind(PackedMessage message, MessageFormat format) {
    if (format.view(message, "").header(BCC) == null) {
      return message;
    }
    FieldTable headers = MessageFormat.headersIn(format.properties(message));
    return format.with(message, MessageFormat.HEADERS, headers.without(BCC));
  }

  /** The message with the headers that routing gave a copy, which never include BCC. */
  static PackedMessage edited(
      PackedMessage message, Message view, FieldTable headers, MessageFormat format) {
    FieldValue blind = view.header(BCC);
    return blind == null
        ? format.with(message, MessageFormat.HEADERS, headers)
        : format
            .with(message, MessageFormat.HEADERS, headers.with(BCC, blind))
            .marked(PackedMessage.Mark.BLIND_COPIES);
  }

  /** A view in which CC gives no keys, for a message whose keys a queue has replaced. */
  static Message withoutKeys(Message view) {
    return new Message() {
      @Override
      public String routingKey() {
        return view.routingKey();
      }

      @Override
      public FieldTable headers() {
        return view.headers();
      }

      @Override
      public @Nullable FieldValue header(String name) {
        return name.equals(CC) ? null : view.header(name);
      }

      @Override
      public @Nullable FieldValue property(MessageProperty property) {
        return view.property(property);
      }

      @Override
      public ByteBuffer body() {
        return view.body();
      }
    };
  }
}
