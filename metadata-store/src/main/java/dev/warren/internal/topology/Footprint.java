package dev.warren.internal.topology;

import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the heap that one thing in the topology takes, from that thing alone. The figures are
 * measured ones, rounded.
 */
public final class Footprint {
  private static final int RECORD_BYTES = 360;
  private static final int VALUE_BYTES = 64;
  private static final int NAME_BYTES = 48;
  private static final int CHAR_BYTES = 2;

  /** G1 gives an array of half a region whole regions to itself, and so up to twice its size. */
  private static final int OWN_REGIONS_BYTES = 500_000;

  // What a node builds from a record: indexes, a running queue, a compiled expression.
  private static final int ROUTES_BYTES = 400;
  private static final int CLASSIC_QUEUE_BYTES = 2_400;
  private static final int QUORUM_QUEUE_BYTES = 8_000;
  private static final int KEY_WORD_BYTES = 100;
  private static final int TERM_BYTES = 300;
  private static final int PATTERN_CHAR_BYTES = 50;
  private static final int FILTER_CHAR_BYTES = 6;

  /** The arguments that a filter exchange compiles. */
  private static final List<String> COMPILED = List.of("routingkey", "actions");

  private Footprint() {}

  /** Of a thing that is in the topology; 0 for none. */
  static long of(@Nullable Object thing) {
    return ofRecord(thing) + ofBuilt(thing);
  }

  /** Of its record alone. Names that it shares with what it belongs to are left out. */
  public static long ofRecord(@Nullable Object thing) {
    return thing == null ? 0 : RECORD_BYTES + ofContent(thing);
  }

  private static long ofContent(Object thing) {
    if (thing instanceof Binding binding) {
      return ofText(binding.destination().name())
          + ofText(binding.routingKey())
          + ofFields(binding.arguments());
    } else if (thing instanceof Queue queue) {
      return ofText(queue.name()) + ofFields(queue.arguments());
    } else if (thing instanceof Exchange exchange) {
      return ofText(exchange.name()) + ofFields(exchange.arguments());
    } else if (thing instanceof Vhost vhost) {
      return ofTexts(List.of(vhost.name(), vhost.description())) + ofTexts(vhost.tags());
    } else if (thing instanceof User user) {
      return ofText(user.name()) + user.password().bytes().size() + ofTexts(user.tags());
    } else if (thing instanceof Permission grant) {
      return ofTexts(
          List.of(grant.vhost(), grant.user(), grant.configure(), grant.write(), grant.read()));
    } else if (thing instanceof TopicPermission grant) {
      return ofTexts(
          List.of(grant.vhost(), grant.user(), grant.exchange(), grant.write(), grant.read()));
    } else if (thing instanceof Policy policy) {
      return ofTexts(List.of(policy.vhost(), policy.name(), policy.pattern()))
          + ofFields(policy.definition());
    } else if (thing instanceof Parameter parameter) {
      return ofTexts(List.of(parameter.vhost(), parameter.component(), parameter.name()))
          + ofValue(parameter.value());
    }
    GlobalParameter parameter = (GlobalParameter) thing;
    return ofText(parameter.name()) + ofValue(parameter.value());
  }

  private static long ofBuilt(@Nullable Object thing) {
    if (thing instanceof Binding binding) {
      return KEY_WORD_BYTES * keyWords(binding.routingKey()) + ofTerms(binding.arguments());
    } else if (thing instanceof Queue queue) {
      return Queue.QUORUM.equals(queue.type()) ? QUORUM_QUEUE_BYTES : CLASSIC_QUEUE_BYTES;
    } else if (thing instanceof Exchange) {
      return ROUTES_BYTES;
    } else if (thing instanceof Permission grant) {
      return ofPattern(grant.configure()) + ofPattern(grant.write()) + ofPattern(grant.read());
    } else if (thing instanceof TopicPermission grant) {
      return ofPattern(grant.write()) + ofPattern(grant.read());
    }
    return thing instanceof Policy policy ? ofPattern(policy.pattern()) : 0;
  }

  private static long keyWords(String key) {
    long words = 1;
    for (int dot = key.indexOf('.'); dot >= 0; dot = key.indexOf('.', dot + 1)) {
      words++;
    }
    return words;
  }

  /** A headers exchange may index each argument, and a filter exchange each name or literal. */
  private static long ofTerms(FieldTable arguments) {
    long bytes = (long) TERM_BYTES * arguments.size();
    for (int i = 0; i < arguments.size(); i++) {
      if (COMPILED.contains(arguments.nameAt(i))
          && arguments.valueAt(i) instanceof FieldValue.Text text) {
        bytes +=
            TERM_BYTES * operands(text.value()) + (long) FILTER_CHAR_BYTES * text.value().length();
      }
    }
    return bytes;
  }

  /** Counts quoted strings, and runs of what is not a space or an operator. */
  private static long operands(String filter) {
    long count = 0;
    boolean inWord = false;
    char closing = 0;
    for (int i = 0; i < filter.length(); i++) {
      char c = filter.charAt(i);
      if (closing != 0) {
        closing = c == closing ? 0 : closing;
      } else if (c == '\'' || c == '"' || c == '[') {
        closing = c == '[' ? ']' : c;
        inWord = false;
        count++;
      } else {
        boolean ofWord = c > ' ' && "()<>=!,;+-*/%".indexOf(c) < 0;
        count += ofWord && !inWord ? 1 : 0;
        inWord = ofWord;
      }
    }
    return count;
  }

  private static long ofValue(FieldValue value) {
    long bytes = VALUE_BYTES;
    if (value instanceof FieldValue.Text text) {
      bytes += ofText(text.value());
    } else if (value instanceof FieldValue.Bytes binary) {
      bytes += (long) CHAR_BYTES * binary.length();
    } else if (value instanceof FieldValue.Decimal number) {
      bytes += VALUE_BYTES + CHAR_BYTES * (long) number.value().precision();
    } else if (value instanceof FieldTable table) {
      bytes += ofFields(table);
    } else if (value instanceof FieldValue.Array array) {
      for (FieldValue element : array.values()) {
        bytes += ofValue(element);
      }
    }
    return bytes;
  }

  private static long ofFields(FieldTable table) {
    long bytes = 0;
    for (int i = 0; i < table.size(); i++) {
      bytes += NAME_BYTES + ofText(table.nameAt(i)) + ofValue(table.valueAt(i));
    }
    return bytes;
  }

  private static long ofTexts(List<String> texts) {
    return texts.stream().mapToLong(text -> VALUE_BYTES + ofText(text)).sum();
  }

  private static long ofText(String text) {
    long bytes = (long) CHAR_BYTES * text.length();
    return bytes < OWN_REGIONS_BYTES ? bytes : 2 * bytes;
  }

  private static long ofPattern(String expression) {
    return (long) PATTERN_CHAR_BYTES * expression.length();
  }
}
