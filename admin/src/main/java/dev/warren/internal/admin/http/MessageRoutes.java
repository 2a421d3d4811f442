package dev.warren.internal.admin.http;

import static dev.warren.internal.broker.access.Tag.MANAGEMENT;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.broker.traffic.Messages;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Publishing one message, and getting a few. */
record MessageRoutes(Backend backend) {
  void addTo(RouteTable table, int bodyBytesMax) {
    table.add(
        new RouteTable.Route(
            "POST",
            "/api/exchanges/{vhost}/{name}/publish",
            MANAGEMENT,
            bodyBytesMax,
            this::publish));
    table.post("/api/queues/{vhost}/{name}/get", MANAGEMENT, this::get);
  }

  private CompletableFuture<Reply> publish(ApiRequest request) {
    JsonBody body = request.json();
    return backend
        .traffic()
        .messages()
        .publish(
            request.call(),
            request.path("vhost"),
            request.exchange("name"),
            body.text("routing_key"),
            properties(body),
            ByteBuffer.wrap(payload(body)))
        .thenApply(
            published ->
                published.confirmed()
                    ? Reply.json(Json.object("routed", !published.queues().isEmpty()))
                    : Reply.of(
                        HttpRefusal.badRequest("Unable to publish message. Check queue limits.")));
  }

  private static FieldTable properties(JsonBody body) {
    JsonBody given = body.object("properties");
    Map<String, FieldValue> properties = new HashMap<>();
    given.fields().keySet().stream()
        .filter(given::has)
        .forEach(
            name ->
                properties.put(
                    name,
                    switch (name) {
                      case "headers" -> JsonFields.table(given.object(name));
                      case "timestamp" -> new FieldValue.Timestamp(given.number(name));
                      case "delivery_mode", "priority" -> FieldValue.of(given.number(name));
                      default -> JsonFields.typed(given.required(name));
                    }));
    return FieldTable.copyOf(properties);
  }

  private static byte[] payload(JsonBody body) {
    String payload = body.text("payload");
    try {
      return switch (body.text("payload_encoding")) {
        case "string" -> payload.getBytes(UTF_8);
        case "base64" -> Base64.getDecoder().decode(payload.replaceAll("\\s", ""));
        default -> throw HttpRefusal.badRequest("payload_encoding must be string or base64");
      };
    } catch (IllegalArgumentException e) {
      throw HttpRefusal.badRequest("the payload is not base64");
    }
  }

  private CompletableFuture<Reply> get(ApiRequest request) {
    JsonBody body = request.json();
    OutletCommand.Outcome outcome =
        switch (body.text("ackmode")) {
          case "ack_requeue_true", "reject_requeue_true" -> OutletCommand.Outcome.REQUEUED;
          case "ack_requeue_false" -> OutletCommand.Outcome.ACKNOWLEDGED;
          case "reject_requeue_false" -> OutletCommand.Outcome.REJECTED;
          default ->
              throw HttpRefusal.badRequest(
                  "ackmode must be ack_requeue_true, reject_requeue_true, ack_requeue_false or reject_requeue_false");
        };
    String encoding = body.text("encoding");
    int bytesMax = body.integer("truncate", Integer.MAX_VALUE);
    if (!encoding.matches("auto|base64") || bytesMax < 0) {
      throw HttpRefusal.badRequest(
          "encoding must be auto or base64, and truncate must not be negative");
    }
    int count = (int) Math.max(0, Math.min(body.number("count"), Messages.GET_COUNT_MAX));
    return request.map(
        backend
            .traffic()
            .messages()
            .get(request.call(), request.path("vhost"), request.path("name"), count, outcome),
        messages ->
            Reply.json(
                messages.stream()
                    .map(got -> shape(got, encoding.equals("auto"), bytesMax))
                    .toList()));
  }

  private static Map<String, @Nullable Object> shape(
      Messages.Got got, boolean textIfPossible, int bytesMax) {
    ByteBuffer body = got.message().body();
    int size = body.remaining();
    byte[] shown = new byte[Math.min(size, bytesMax)];
    body.get(shown);
    String text = new String(shown, UTF_8);
    boolean asText = textIfPossible && Arrays.equals(text.getBytes(UTF_8), shown);
    return Json.object(
        "payload_bytes",
        size,
        "redelivered",
        got.redelivered(),
        "exchange",
        got.message().exchange(),
        "routing_key",
        got.message().routingKey(),
        "message_count",
        got.remaining(),
        "properties",
        JsonFields.object(got.properties()),
        "payload",
        asText ? text : Base64.getEncoder().encodeToString(shown),
        "payload_encoding",
        asText ? "string" : "base64");
  }
}
