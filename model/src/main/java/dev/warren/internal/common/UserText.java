package dev.warren.internal.common;

import java.util.HexFormat;

/** Puts users' text into messages and logs without letting it forge lines or fill them. */
public final class UserText {
  private static final int QUOTED_CHARS_MAX = 300;

  private UserText() {}

  /** The text in single quotes, escaped, and cut short if it is long. */
  public static String quote(String text) {
    if (text.length() <= QUOTED_CHARS_MAX) {
      return "'" + escape(text) + "'";
    }
    int end = QUOTED_CHARS_MAX - (Character.isLowSurrogate(text.charAt(QUOTED_CHARS_MAX)) ? 1 : 0);
    return "'" + escape(text.substring(0, end)) + "...'";
  }

  /** The text with control characters and line separators spelt out. */
  public static String escape(String text) {
    StringBuilder escaped = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '\n' -> escaped.append("\\n");
        case '\r' -> escaped.append("\\r");
        case '\t' -> escaped.append("\\t");
        default -> {
          if (Character.isISOControl(c) || c == 0x2028 || c == 0x2029) {
            escaped.append("\\u").append(HexFormat.of().toHexDigits(c));
          } else {
            escaped.append(c);
          }
        }
      }
    }
    return escaped.toString();
  }
}
