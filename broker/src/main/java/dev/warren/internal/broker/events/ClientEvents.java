package dev.warren.internal.broker.events;

import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The events of this node's connections, channels and consumers. Each method takes what describes
 * its subject, and asks that at once, if anything is bound.
 */
public final class ClientEvents {
  private static final List<String> WITHOUT_TLS =
      List.of(
          "ssl_protocol",
          "ssl_key_exchange",
          "ssl_cipher",
          "ssl_hash",
          "peer_cert_subject",
          "peer_cert_issuer",
          "peer_cert_serial_number",
          "peer_cert_validity");

  private final Events events;

  ClientEvents(Events events) {
    this.events = events;
  }

  /** Takes why the login was refused, or null if it was not. */
  public void onLogin(Supplier<FieldTable> connection, String user, @Nullable String error) {
    offer(
        () -> connection.get().with("user", FieldValue.of(user)),
        facts -> {
          Event event =
              network(
                      error == null ? "user.authentication.success" : "user.authentication.failure",
                      facts)
                  .copyAs("name", facts, "user")
                  .copyAs("connection_name", facts, "name")
                  .put("connection_type", "network")
                  .copy(facts, WITHOUT_TLS.toArray(String[]::new));
          return error == null ? event : event.put("error", error);
        });
  }

  public void onConnected(Supplier<FieldTable> connection) {
    offer(
        connection,
        facts -> {
          Event event =
              identify(network("connection.created", facts), facts)
                  .put("type", "network")
                  .copy(
                      facts,
                      "port",
                      "user",
                      "vhost",
                      "timeout",
                      "frame_max",
                      "channel_max",
                      "connected_at")
                  .by(text(facts, "user"));
          WITHOUT_TLS.forEach(name -> event.put(name, "").copy(facts, name));
          return event;
        });
  }

  public void onDisconnected(Supplier<FieldTable> connection) {
    offer(connection, facts -> identify(new Event("connection.closed"), facts));
  }

  public void onChannelOpened(Supplier<FieldTable> channel) {
    offer(
        channel,
        facts ->
            new Event("channel.created")
                .copy(facts, "pid", "name", "connection", "number", "user", "vhost")
                .by(text(facts, "user")));
  }

  /** Takes how many consumers it had to the end. */
  public void onChannelClosed(Supplier<FieldTable> channel, int consumers) {
    offer(
        channel,
        facts ->
            new Event("channel.closed")
                .copy(facts, "pid")
                .put("consumer_count", consumers)
                .by(text(facts, "user")));
  }

  public void onConsumerStarted(Supplier<FieldTable> consumer, String user) {
    offer(
        consumer,
        facts ->
            consumer("consumer.created", facts, user)
                .copy(facts, "exclusive", "ack_required", "prefetch_count")
                .arguments(table(facts, "arguments")));
  }

  public void onConsumerEnded(Supplier<FieldTable> consumer, String user) {
    offer(consumer, facts -> consumer("consumer.deleted", facts, user));
  }

  private void offer(Supplier<FieldTable> subject, Function<FieldTable, Event> describe) {
    if (events.isWanted()) {
      FieldTable facts = subject.get();
      events.offer(facts, out -> out.accept(describe.apply(facts)));
    }
  }

  private static Event network(String key, FieldTable facts) {
    return new Event(key)
        .copy(facts, "peer_port", "auth_mechanism", "ssl")
        .put("host", ErlangText.address(text(facts, "host")))
        .put("peer_host", ErlangText.address(text(facts, "peer_host")))
        .put("protocol", text(facts, "protocol").replace("AMQP 0-9-1", "{0,9,1}"));
  }

  private static Event identify(Event event, FieldTable facts) {
    return event
        .copy(facts, "pid", "name", "node", "user_provided_name")
        .put(
            "client_properties",
            ErlangText.entries(Secrets.masked(table(facts, "client_properties"))));
  }

  private static Event consumer(String key, FieldTable facts, String user) {
    return new Event(key)
        .copy(facts, "consumer_tag", "vhost")
        .copyAs("channel", facts, "channel_pid")
        .copyAs("queue", facts, "queue_name")
        .by(user);
  }

  private static String text(FieldTable facts, String name) {
    return Objects.requireNonNullElse(facts.text(name), "");
  }

  private static FieldTable table(FieldTable facts, String name) {
    return facts.get(name) instanceof FieldTable table ? table : FieldTable.EMPTY;
  }
}
