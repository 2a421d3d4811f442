package dev.warren.internal.admin.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Builds text in Prometheus's exposition format, version 0.0.4. */
final class Page {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";
  static final String COUNTER = "counter";
  static final String GAUGE = "gauge";

  private final StringBuilder text = new StringBuilder();

  /** Comes once, before all samples of that name. */
  Page family(String name, String type, String help) {
    text.append("# HELP ").append(name).append(' ').append(escape(help));
    text.append("\n# TYPE ").append(name).append(' ').append(type).append('\n');
    return this;
  }

  /** The labels are alternating names and values. */
  Page sample(String name, double value, String... labels) {
    text.append(name);
    for (int i = 0; i < labels.length; i += 2) {
      text.append(i == 0 ? '{' : ',').append(labels[i]).append("=\"");
      text.append(escape(labels[i + 1]).replace("\"", "\\\"")).append('"');
    }
    text.append(labels.length == 0 ? " " : "} ").append(number(value)).append('\n');
    return this;
  }

  /** A family of one sample, which is a counter if its name says so. */
  Page single(String name, String help, double value, String... labels) {
    return family(name, typeOf(name), help).sample(name, value, labels);
  }

  static String typeOf(String name) {
    return name.endsWith("_total") ? COUNTER : GAUGE;
  }

  static String number(double value) {
    if (Double.isInfinite(value)) {
      return value > 0 ? "+Inf" : "-Inf";
    }
    return value == (double) (long) value ? Long.toString((long) value) : Double.toString(value);
  }

  private static String escape(String raw) {
    return raw.replace("\\", "\\\\").replace("\n", "\\n");
  }

  byte[] bytes() {
    return text.toString().getBytes(UTF_8);
  }
}
