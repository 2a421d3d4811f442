package dev.warren.internal.cli.output;

/** The values of {@code --formatter}. */
public enum Format {
  /** Columns separated by tabs, as rabbitmqctl prints them. */
  TABLE,
  /** Columns aligned for reading. */
  PRETTY_TABLE,
  CSV,
  JSON
}
