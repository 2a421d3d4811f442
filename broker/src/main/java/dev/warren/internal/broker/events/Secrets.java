package dev.warren.internal.broker.events;

import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.Map;
import java.util.regex.Pattern;

/** Masks what looks like a credential, since a subscriber may have no right to read parameters. */
final class Secrets {
  private static final String MASK = "****";
  private static final Pattern SECRET_NAME =
      Pattern.compile(
          "(?i)pass(word|wd|phrase)|secret|token|credential|authorization|(private|api|access).?key");

  private Secrets() {}

  static FieldTable masked(FieldTable table) {
    Map<String, FieldValue> fields = table.toMap();
    fields.replaceAll(
        (name, value) -> SECRET_NAME.matcher(name).find() ? FieldValue.of(MASK) : masked(value));
    return FieldTable.copyOf(fields);
  }

  static FieldValue masked(FieldValue value) {
    if (value instanceof FieldTable table) {
      return masked(table);
    } else if (value instanceof FieldValue.Array array) {
      return new FieldValue.Array(array.values().stream().map(Secrets::masked).toList());
    }
    return value instanceof FieldValue.Text text ? FieldValue.of(maskedUri(text.value())) : value;
  }

  /** By position and not by parsing, so that a malformed URI gives nothing away either. */
  private static String maskedUri(String text) {
    int scheme = text.indexOf("://");
    if (scheme < 0) {
      return text;
    }
    int start = scheme + "://".length();
    int at = text.lastIndexOf('@');
    int query = text.indexOf('?', start);
    if (query >= 0 && query < at) {
      return text.substring(0, start) + MASK;
    }
    String open = query < 0 ? text : text.substring(0, query + 1) + MASK;
    return at < start ? open : text.substring(0, start) + MASK + open.substring(at);
  }
}
