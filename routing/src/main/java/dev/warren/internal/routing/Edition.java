package dev.warren.internal.routing;

import dev.warren.internal.routing.support.JsonBody;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.MessageProperty;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The message as exchanges see it, after some series of edits or none, and the places that it has
 * reached in that form. It belongs to one {@link Journey}.
 */
final class Edition implements Message, JsonBody.Source {
  private final Message published;
  private final @Nullable FieldTable changedHeaders;
  private final @Nullable Edition original;
  private @Nullable FieldTable jsonBody;
  private @Nullable Map<String, Edition> edits;
  private @Nullable Set<String> exchanges;
  // Most messages reach one queue, and need no set.
  private @Nullable String firstQueue;
  private @Nullable Set<String> otherQueues;

  Edition(Message published, @Nullable FieldTable changedHeaders, @Nullable Edition original) {
    this.published = published;
    this.changedHeaders = changedHeaders;
    this.original = original;
  }

  /** Null if the headers are as they were published. */
  @Nullable FieldTable changedHeaders() {
    return changedHeaders;
  }

  boolean isEdited() {
    return original != null;
  }

  boolean hasEdition(String edit) {
    return edits != null && edits.containsKey(edit);
  }

  Edition edited(String edit, FieldTable headers) {
    if (edits == null) {
      edits = new HashMap<>();
    }
    return edits.computeIfAbsent(
        edit, unused -> new Edition(published, headers, original == null ? this : original));
  }

  /** Returns whether this is the first arrival. */
  boolean reachQueue(String queue) {
    if (firstQueue == null) {
      firstQueue = queue;
      return true;
    } else if (firstQueue.equals(queue)) {
      return false;
    } else if (otherQueues == null) {
      otherQueues = new HashSet<>();
    }
    return otherQueues.add(queue);
  }

  /** Returns whether this is the first arrival. */
  boolean reachExchange(String exchange) {
    if (exchanges == null) {
      exchanges = new HashSet<>();
    }
    return exchanges.add(exchange);
  }

  @Override
  public String routingKey() {
    return published.routingKey();
  }

  @Override
  public FieldTable headers() {
    return changedHeaders == null ? published.headers() : changedHeaders;
  }

  @Override
  public @Nullable FieldValue header(String name) {
    return changedHeaders == null ? published.header(name) : changedHeaders.get(name);
  }

  @Override
  public @Nullable FieldValue property(MessageProperty property) {
    return published.property(property);
  }

  @Override
  public ByteBuffer body() {
    return published.body();
  }

  @Override
  public FieldTable jsonBody() {
    if (jsonBody == null) {
      jsonBody = original == null ? JsonBody.parse(body()) : original.jsonBody();
    }
    return jsonBody;
  }
}
