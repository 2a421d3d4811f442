package dev.warren.auth;

import java.util.Locale;

/** The three things that a permission grants. */
public enum Access {
  CONFIGURE,
  WRITE,
  READ;

  /** In lower case. */
  public String text() {
    return name().toLowerCase(Locale.ROOT);
  }
}
