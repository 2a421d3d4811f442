package dev.warren.internal.broker.access;

import java.util.Locale;

/** The three things that a permission grants. */
public enum Access {
  CONFIGURE,
  WRITE,
  READ;

  public String text() {
    return name().toLowerCase(Locale.ROOT);
  }
}
