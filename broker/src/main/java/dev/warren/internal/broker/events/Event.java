package dev.warren.internal.broker.events;

import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** One event being put together. Its methods give values the forms that RabbitMQ's events have. */
final class Event implements Notice {
  /** Keeps an event within one frame. A larger header is left out, and named in this one. */
  static final int HEADER_BYTES_MAX = 16 << 10;

  private static final String OMITTED = "omitted_headers";
  private static final int VALUE_BYTES = 16;
  private static final FieldValue PERSISTENT = FieldValue.of(2);

  private final String key;
  private final Map<String, FieldValue> headers = new TreeMap<>();

  Event(String key) {
    this.key = key;
  }

  @Override
  public ByteBuffer body() {
    return ByteBuffer.allocate(0);
  }

  @Override
  public String key() {
    return key;
  }

  Event put(String name, FieldValue value) {
    headers.put(name, value);
    return this;
  }

  Event put(String name, String value) {
    return put(name, FieldValue.of(value));
  }

  Event put(String name, long value) {
    return put(name, FieldValue.of(value));
  }

  Event put(String name, boolean value) {
    return put(name, FieldValue.of(value));
  }

  Event put(String name, List<String> words) {
    return put(name, new FieldValue.Array(words.stream().map(FieldValue::of).toList()));
  }

  /** Copies those of the named facts that are there. */
  Event copy(FieldTable facts, String... names) {
    for (String name : names) {
      copyAs(name, facts, name);
    }
    return this;
  }

  Event copyAs(String name, FieldTable facts, String fact) {
    FieldValue value = facts.get(fact);
    return value == null ? this : put(name, value);
  }

  Event putAll(FieldTable facts) {
    facts.forEach(this::put);
    return this;
  }

  Event named(String vhost, String name) {
    return put("vhost", vhost).put("name", name);
  }

  Event arguments(FieldTable arguments) {
    return put("arguments", ErlangText.entries(arguments));
  }

  Event by(String user) {
    return put("user_who_performed_action", user);
  }

  @Override
  public FieldTable properties(long atMillis) {
    Map<String, FieldValue> kept = new HashMap<>(headers);
    List<FieldValue> omitted = new ArrayList<>();
    headers.forEach(
        (name, value) -> {
          if (bytesOf(value) > HEADER_BYTES_MAX) {
            kept.remove(name);
            omitted.add(FieldValue.of(name));
          }
        });
    if (!omitted.isEmpty()) {
      kept.put(OMITTED, new FieldValue.Array(omitted));
    }
    kept.put("timestamp_in_ms", FieldValue.of(atMillis));
    return FieldTable.copyOf(
        Map.of(
            "headers",
            FieldTable.copyOf(kept),
            "delivery_mode",
            PERSISTENT,
            "timestamp",
            new FieldValue.Timestamp(TimeUnit.MILLISECONDS.toSeconds(atMillis))));
  }

  /** About what a value takes. */
  static long bytesOf(FieldValue value) {
    long bytes = VALUE_BYTES;
    if (value instanceof FieldValue.Text text) {
      bytes += text.value().length();
    } else if (value instanceof FieldValue.Bytes binary) {
      bytes += binary.length();
    } else if (value instanceof FieldValue.Array array) {
      bytes += array.values().stream().mapToLong(Event::bytesOf).sum();
    } else if (value instanceof FieldTable table) {
      for (int i = 0; i < table.size(); i++) {
        bytes += table.nameAt(i).length() + bytesOf(table.valueAt(i));
      }
    }
    return bytes;
  }
}
