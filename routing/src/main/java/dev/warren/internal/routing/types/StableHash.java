package dev.warren.internal.routing.types;

import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** A 64-bit hash that every node and every release agrees on. Changing it moves users' keys. */
final class StableHash {
  private static final long FNV_OFFSET = 0xcbf29ce484222325L;
  private static final long FNV_PRIME = 0x100000001b3L;

  private StableHash() {}

  static long of(String text) {
    long hash = FNV_OFFSET;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * FNV_PRIME;
    }
    return mix(hash);
  }

  static long of(@Nullable FieldValue value) {
    long hash = FNV_OFFSET;
    if (value instanceof FieldValue.Text text) {
      return of(text.value());
    } else if (value instanceof FieldValue.Int integer) {
      hash = integer.value();
    } else if (value instanceof FieldValue.Timestamp timestamp) {
      hash = timestamp.epochSeconds();
    } else if (value instanceof FieldValue.Bool bool) {
      hash = bool.value() ? 1 : 0;
    } else if (value instanceof FieldValue.Real real) {
      hash = Double.doubleToLongBits(real.value());
    } else if (value instanceof FieldValue.Decimal decimal) {
      hash = of(decimal.value().toString());
    } else if (value instanceof FieldValue.Bytes bytes) {
      hash = of(new String(bytes.toByteArray(), StandardCharsets.ISO_8859_1));
    } else if (value instanceof FieldValue.Array array) {
      for (FieldValue element : array.values()) {
        hash = mix(hash) + of(element);
      }
    } else if (value instanceof FieldTable table) {
      for (int i = 0; i < table.size(); i++) {
        hash = mix(hash + of(table.nameAt(i))) + of(table.valueAt(i));
      }
    }
    return mix(hash);
  }

  /** The SplitMix64 finaliser: every bit of the input affects every bit of the output. */
  static long mix(long value) {
    long mixed = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    return mixed ^ (mixed >>> 31);
  }
}
