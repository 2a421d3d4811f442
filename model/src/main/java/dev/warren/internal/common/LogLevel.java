package dev.warren.internal.common;

import java.util.Locale;
import java.util.Optional;

/**
 * The least that a line must be to be logged. RabbitMQ's other levels count as the next of these.
 */
public enum LogLevel {
  DEBUG,
  INFO,
  WARNING,
  ERROR,
  NONE;

  public static final String CHOICES = "debug, info, warning, error or none";

  public static Optional<LogLevel> named(String name) {
    return Optional.ofNullable(
        switch (name.toLowerCase(Locale.ROOT)) {
          case "debug" -> DEBUG;
          case "info" -> INFO;
          case "notice", "warning" -> WARNING;
          case "error", "critical", "alert", "emergency" -> ERROR;
          case "none" -> NONE;
          default -> null;
        });
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
