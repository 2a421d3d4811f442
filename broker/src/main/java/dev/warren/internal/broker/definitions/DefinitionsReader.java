package dev.warren.internal.broker.definitions;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.common.TextDecoder;
import dev.warren.internal.common.UserText;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** Walks a file's JSON, and holds one item at a time. */
final class DefinitionsReader {
  private static final int JSON_DEPTH_MAX = 64;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(JSON_DEPTH_MAX).build())
          .build();

  private DefinitionsReader() {}

  /**
   * Reports the items of the wanted parts.
   *
   * @return the file's other top-level keys
   * @throws WarrenException if the file is not text, not JSON, or not lists in an object
   */
  static FieldTable read(
      DefinitionsFile file, Predicate<Part> wanted, BiConsumer<Place, FieldValue> items) {
    String name = UserText.escape(file.name());
    try (JsonParser json = JSON.createParser(TextDecoder.reader(file.content().newInput(), name))) {
      try {
        return readObject(file, json, wanted, items);
      } catch (JsonProcessingException e) {
        throw fault(file, json, describe(e));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static FieldTable readObject(
      DefinitionsFile file,
      JsonParser json,
      Predicate<Part> wanted,
      BiConsumer<Place, FieldValue> items)
      throws IOException {
    JsonToken first = json.nextToken();
    if (first != JsonToken.START_OBJECT) {
      throw fault(
          file, json, first == null ? "the file is empty" : "definitions must be a JSON object");
    }
    Map<String, FieldValue> others = new HashMap<>();
    while (json.nextToken() != JsonToken.END_OBJECT) {
      String key = json.currentName();
      JsonToken value = json.nextToken();
      Part part = Part.withKey(key).orElse(null);
      if (part == null) {
        others.put(key, JsonValues.read(json));
      } else if (value != JsonToken.START_ARRAY && value != JsonToken.VALUE_NULL) {
        throw fault(file, json, "'" + key + "' must be a list");
      } else if (value == JsonToken.START_ARRAY && wanted.test(part)) {
        for (int position = 0; json.nextToken() != JsonToken.END_ARRAY; position++) {
          int line = json.currentTokenLocation().getLineNr();
          items.accept(new Place(file.name(), line, part, position), JsonValues.read(json));
        }
      } else {
        json.skipChildren();
      }
    }
    if (json.nextToken() != null) {
      throw fault(file, json, "there is more after the closing brace");
    }
    return FieldTable.copyOf(others);
  }

  /** Jackson's words, without its advice to programmers or a bare word, which may be a password. */
  private static String describe(JsonProcessingException e) {
    String words = e.getOriginalMessage();
    if (words.contains("end-of-input")) {
      return "the JSON ends too early; the file may be cut short";
    } else if (words.startsWith("Unrecognized token") || words.startsWith("Non-standard token")) {
      return "not valid JSON: expected a value, such as text in double quotes";
    } else if (words.contains("comment")) {
      return "not valid JSON, which has no comments";
    } else if (e instanceof StreamConstraintsException) {
      return UserText.escape(words.replaceAll(", from `[^`]*`", ""));
    }
    String brief = words.replaceAll(" \\(for \\w+ starting at .*", "");
    return "not valid JSON: " + UserText.escape(brief.substring(0, Math.min(300, brief.length())));
  }

  private static WarrenException fault(DefinitionsFile file, JsonParser json, String message) {
    JsonLocation at = json.currentLocation();
    return Names.invalid(
        "%s: line %s, column %s: %s; nothing was changed"
            .formatted(UserText.escape(file.name()), at.getLineNr(), at.getColumnNr(), message));
  }
}
