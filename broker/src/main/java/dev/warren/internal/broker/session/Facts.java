package dev.warren.internal.broker.session;

import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.HashMap;
import java.util.Map;

/** Collects what is known of a connection, a channel or a consumer. */
public final class Facts {
  private final Map<String, FieldValue> fields = new HashMap<>();

  public Facts put(String name, FieldValue value) {
    fields.put(name, value);
    return this;
  }

  public Facts put(String name, String value) {
    return put(name, FieldValue.of(value));
  }

  public Facts put(String name, long value) {
    return put(name, FieldValue.of(value));
  }

  public Facts put(String name, boolean value) {
    return put(name, FieldValue.of(value));
  }

  public FieldTable table() {
    return FieldTable.copyOf(fields);
  }
}
