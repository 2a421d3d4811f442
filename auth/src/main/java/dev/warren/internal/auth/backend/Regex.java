package dev.warren.internal.auth.backend;

import java.util.regex.Pattern;

/** Puts users' text into regular expressions. */
public final class Regex {
  private static final Pattern SPECIAL = Pattern.compile("[\\p{Punct} &&[^_]]");

  private Regex() {}

  /** An expression that matches just that text. */
  public static String literal(String text) {
    return SPECIAL.matcher(text).replaceAll("\\\\$0");
  }
}
