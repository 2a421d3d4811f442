package dev.warren.internal.routing.filter;

import dev.warren.internal.routing.support.Texts;
import java.util.Arrays;

/** A compiled LIKE pattern. A match takes at most the text's length times the pattern's. */
final class LikePattern {
  static final int NO_ESCAPE = -1;

  private static final int ANY_RUN = -2;
  private static final int ANY_ONE = -3;

  /** Code points and wildcards. */
  private final int[] elements;

  private final boolean ignoresCase;

  LikePattern(String pattern, int escape, boolean ignoresCase) {
    this.ignoresCase = ignoresCase;
    int[] source = pattern.codePoints().toArray();
    int[] compiled = new int[source.length];
    int size = 0;
    for (int i = 0; i < source.length; i++) {
      int next = i + 1 < source.length ? source[i + 1] : NO_ESCAPE;
      if (source[i] == escape && (next == '%' || next == '_' || next == escape)) {
        compiled[size++] = folded(next);
        i++;
      } else if (source[i] == '%') {
        compiled[size++] = ANY_RUN;
      } else {
        compiled[size++] = source[i] == '_' ? ANY_ONE : folded(source[i]);
      }
    }
    elements = Arrays.copyOf(compiled, size);
  }

  /** What comes before the first wildcard, up to a number of code points. */
  String prefix(int lengthMax) {
    int length = 0;
    while (length < Math.min(elements.length, lengthMax) && elements[length] >= 0) {
      length++;
    }
    return new String(elements, 0, length);
  }

  /** Whether the pattern is the prefix and nothing else. */
  boolean isOnly(String prefix) {
    return elements.length == prefix.codePointCount(0, prefix.length());
  }

  /** Whether the pattern is the prefix and one '%'. */
  boolean acceptsAllAfter(String prefix) {
    int length = prefix.codePointCount(0, prefix.length());
    return elements.length == length + 1 && elements[length] == ANY_RUN;
  }

  // Only the latest '%' is ever retried: what an earlier one could take, this one can too.
  boolean matches(String text) {
    int element = 0;
    int offset = 0;
    int retryElement = -1;
    int retryOffset = 0;
    while (offset < text.length()) {
      int codePoint = text.codePointAt(offset);
      boolean more = element < elements.length;
      if (more && elements[element] == ANY_RUN) {
        if (++element == elements.length) {
          return true;
        }
        retryElement = element;
        retryOffset = offset;
      } else if (more && (elements[element] == ANY_ONE || elements[element] == folded(codePoint))) {
        element++;
        offset += Character.charCount(codePoint);
      } else if (retryElement >= 0) {
        retryOffset += Character.charCount(text.codePointAt(retryOffset));
        element = retryElement;
        offset = retryOffset;
      } else {
        return false;
      }
    }
    while (element < elements.length && elements[element] == ANY_RUN) {
      element++;
    }
    return element == elements.length;
  }

  private int folded(int codePoint) {
    return ignoresCase ? Texts.fold(codePoint) : codePoint;
  }
}
