package dev.warren.internal.admin.http;

import static dev.warren.internal.broker.access.Tag.MANAGEMENT;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.broker.Bindings;
import dev.warren.internal.broker.access.Passwords;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Bindings. A {@code properties_key} tells apart those between the same two ends. */
record BindingRoutes(Backend backend) {
  private static final int DIGEST_BYTES = 9;

  void addTo(RouteTable table) {
    for (String path : List.of("/api/bindings", "/api/bindings/{vhost}")) {
      table.get(path, MANAGEMENT, request -> list(request, null, null));
    }
    table.get(
        "/api/exchanges/{vhost}/{name}/bindings/source",
        MANAGEMENT,
        request -> list(request, request.exchange("name"), null));
    table.get(
        "/api/exchanges/{vhost}/{name}/bindings/destination",
        MANAGEMENT,
        request -> list(request, null, Destination.exchange(request.exchange("name"))));
    table.get(
        "/api/queues/{vhost}/{name}/bindings",
        MANAGEMENT,
        request ->
            request.then(
                backend
                    .broker()
                    .queues()
                    .get(
                        request.call(),
                        request.path("vhost"),
                        request.path("name"),
                        request.isLocal()),
                exists -> list(request, null, Destination.queue(request.path("name")))));
    for (String path :
        List.of(
            "/api/bindings/{vhost}/e/{source}/q/{queue}",
            "/api/bindings/{vhost}/e/{source}/e/{exchange}")) {
      table.get(
          path,
          MANAGEMENT,
          request -> list(request, request.exchange("source"), destination(request)));
      table.post(path, MANAGEMENT, this::bind);
      table.get(
          path + "/{key}",
          MANAGEMENT,
          request -> request.map(named(request), binding -> Listings.one(request, shape(binding))));
      table.delete(
          path + "/{key}",
          MANAGEMENT,
          request ->
              request.then(
                  named(request),
                  binding ->
                      Writes.delete(backend.broker().bindings().unbind(request.call(), binding))));
    }
  }

  private static Destination destination(ApiRequest request) {
    return request
        .pathIfAny("queue")
        .map(Destination::queue)
        .orElseGet(() -> Destination.exchange(request.exchange("exchange")));
  }

  private Listings.Source<Binding> between(
      ApiRequest request, @Nullable String source, @Nullable Destination destination) {
    return (call, page) ->
        backend
            .broker()
            .bindings()
            .list(call, new Bindings.Filter(request.vhost(), source, destination), page);
  }

  private CompletableFuture<Reply> list(
      ApiRequest request, @Nullable String source, @Nullable Destination destination) {
    return Listings.list(request, between(request, source, destination), BindingRoutes::shape);
  }

  /**
   * The key is percent-encoded itself. Some clients encode it again for the path, and some do not.
   */
  private CompletableFuture<Binding> named(ApiRequest request) {
    String asked = request.path("key");
    return request.map(
        Listings.all(request, between(request, request.exchange("source"), destination(request))),
        all ->
            all.stream()
                .filter(binding -> keyOf(binding).equals(asked))
                .findFirst()
                .orElseGet(
                    () ->
                        Listings.first(
                            all,
                            binding -> URLDecoder.decode(keyOf(binding), UTF_8).equals(asked))));
  }

  private CompletableFuture<Reply> bind(ApiRequest request) {
    JsonBody body = request.json();
    var binding =
        new Binding(
            request.path("vhost"),
            request.exchange("source"),
            destination(request),
            body.text("routing_key", ""),
            JsonFields.table(body.object("arguments")));
    return backend
        .broker()
        .bindings()
        .bind(request.call(), binding)
        .thenApply(
            done ->
                Writes.warn(Reply.empty(201), done.warnings())
                    .with(
                        "location",
                        encoded(binding.destination().name()).replace("+", "%20")
                            + "/"
                            + encoded(keyOf(binding)).replace("%7E", "~")));
  }

  private static String keyOf(Binding binding) {
    String key = encoded(binding.routingKey());
    if (binding.arguments().isEmpty()) {
      return key.isEmpty() ? "~" : key;
    }
    MessageDigest digest = Passwords.digest(PasswordHash.Algorithm.SHA256);
    binding
        .arguments()
        .forEach((name, value) -> digest.update(Labels.typeOf(value).getBytes(UTF_8)));
    return key
        + "~"
        + Base64.getUrlEncoder()
            .encodeToString(
                Arrays.copyOf(
                    digest.digest(Json.write(JsonFields.object(binding.arguments()))),
                    DIGEST_BYTES));
  }

  private static String encoded(String text) {
    return URLEncoder.encode(text, UTF_8).replace("*", "%2A");
  }

  private static Map<String, @Nullable Object> shape(Binding binding) {
    return Json.object(
        "source",
        binding.source(),
        "vhost",
        binding.vhost(),
        "destination",
        binding.destination().name(),
        "destination_type",
        binding.destination().kind().name().toLowerCase(Locale.ROOT),
        "routing_key",
        binding.routingKey(),
        "arguments",
        JsonFields.object(binding.arguments()),
        "properties_key",
        keyOf(binding));
  }
}
