package dev.warren.internal.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.io.JsonEOFException;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.UserText;
import dev.warren.types.v1.Fields.Array;
import dev.warren.types.v1.Fields.Field;
import dev.warren.types.v1.Fields.Table;
import dev.warren.types.v1.Fields.Value;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** Reads an argument that is JSON into the API's typed values. */
public final class JsonArgument {
  /** What a node accepts. Much deeper, and protobuf could not even carry it there. */
  private static final int DEPTH_MAX = 24;

  private final String label;
  private final JsonParser parser;

  private JsonArgument(String label, JsonParser parser) {
    this.label = label;
    this.parser = parser;
  }

  /** Takes a label that names the argument in messages. */
  public static Table table(String label, @Nullable String json) {
    if (json == null) {
      return Table.getDefaultInstance();
    }
    Value value = value(label, json);
    if (!value.hasTable()) {
      throw refusal(label, "must be a JSON object, such as {\"name\": 1}");
    }
    return value.getTable();
  }

  public static Value value(String label, String json) {
    JsonFactory factory =
        JsonFactory.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();
    try (JsonParser parser = factory.createParser(json)) {
      if (parser.nextToken() == null) {
        throw refusal(label, "is empty, and must be JSON");
      }
      Value value = new JsonArgument(label, parser).read(0);
      if (parser.nextToken() != null) {
        throw refusal(label, "has more text after its JSON value");
      }
      return value;
    } catch (JsonEOFException e) {
      throw refusal(label, "is not valid JSON: it ends too early");
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      // Jackson's words can quote the text, which may hold a password, as a shovel's URI does.
      boolean duplicate = e.getOriginalMessage().startsWith("Duplicate");
      throw refusal(
          label,
          (duplicate ? "has a name twice" : "is not valid JSON")
              + (at == null ? "" : ", near character " + (at.getCharOffset() + 1)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The table with one more text field, unless the text is null. */
  public static Table with(Table table, String name, @Nullable String text) {
    if (text == null) {
      return table;
    }
    if (table.getFieldsList().stream().anyMatch(field -> field.getName().equals(name))) {
      throw new CliException(
          ExitCode.USAGE, UserText.quote(name) + " is given both in --arguments and by an option");
    }
    return table.toBuilder()
        .addFields(Field.newBuilder().setName(name).setValue(Value.newBuilder().setText(text)))
        .build();
  }

  private Value read(int depth) throws IOException {
    if (depth > DEPTH_MAX) {
      throw refusal(label, "is nested more than " + DEPTH_MAX + " deep");
    }
    Value.Builder value = Value.newBuilder();
    switch (parser.currentToken()) {
      case START_OBJECT -> {
        Table.Builder table = Table.newBuilder();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
          String name = text();
          parser.nextToken();
          table.addFields(Field.newBuilder().setName(name).setValue(read(depth + 1)));
        }
        value.setTable(table);
      }
      case START_ARRAY -> {
        Array.Builder array = Array.newBuilder();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          array.addValues(read(depth + 1));
        }
        value.setArray(array);
      }
      case VALUE_STRING -> value.setText(text());
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number(value);
      case VALUE_TRUE, VALUE_FALSE -> value.setBoolean(parser.getBooleanValue());
      default -> value.clearKind();
    }
    return value.build();
  }

  private void number(Value.Builder value) throws IOException {
    boolean whole = parser.currentToken() == JsonToken.VALUE_NUMBER_INT;
    if (whole && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
      value.setInteger(parser.getLongValue());
    } else if (!whole && Double.isFinite(parser.getDoubleValue())) {
      value.setReal(parser.getDoubleValue());
    } else {
      throw refusal(label, "has a number that does not fit in 64 bits");
    }
  }

  private String text() throws IOException {
    String text = parser.getText();
    if (!UTF_8.newEncoder().canEncode(text)) {
      throw refusal(label, "has half of a surrogate pair, which is not Unicode text");
    }
    return text;
  }

  private static CliException refusal(String label, String problem) {
    return new CliException(ExitCode.BAD_DATA, label + " " + problem);
  }
}
