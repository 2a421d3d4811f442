package dev.warren.internal.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.rabbitmq.client.AMQP.BasicProperties;
import com.rabbitmq.client.Envelope;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Words a message so that equal messages read the same: tables sorted, times left out. */
final class Messages {
  private Messages() {}

  static String describe(Envelope envelope, BasicProperties properties, byte[] body) {
    return "tag=%d redelivered=%s exchange='%s' key='%s' %s"
        .formatted(
            envelope.getDeliveryTag(),
            envelope.isRedeliver(),
            envelope.getExchange(),
            envelope.getRoutingKey(),
            describe(properties, body));
  }

  static String describe(BasicProperties properties, byte[] body) {
    String plain =
        properties
            .builder()
            .headers(null)
            .build()
            .toString()
            .replaceAll("^[^(]*|[\\w-]+=null(, )?", "")
            .replace(", )", ")");
    Map<String, Object> headers = properties.getHeaders();
    return new String(body, UTF_8) + " " + plain + (headers == null ? "" : " " + value(headers));
  }

  private static String value(@Nullable Object value) {
    if (value instanceof Map<?, ?> table) {
      Map<String, String> sorted = new TreeMap<>();
      table.forEach((name, field) -> sorted.put(String.valueOf(name), value(field)));
      return sorted.toString();
    } else if (value instanceof List<?> array) {
      return array.stream().map(Messages::value).toList().toString();
    } else if (value instanceof Date) {
      return "<time>";
    } else if (value instanceof Number) {
      return value.getClass().getSimpleName() + ":" + value;
    }
    return "'" + value + "'";
  }
}
