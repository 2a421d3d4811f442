package dev.warren.internal.cli.launch;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.common.UserText;
import dev.warren.internal.config.LogFormat;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/**
 * Lays an event out as RabbitMQ does. No text can forge a line: a message is escaped to one line,
 * and every line of a stack trace is indented.
 */
final class LogLayout extends LayoutBase<ILoggingEvent> {
  private static final int MICROSECOND_DIGITS = 6;

  private final LogFormat format;
  private final String nodeName;
  private final DateTimeFormatter calendar;

  LogLayout(LogFormat format, String nodeName) {
    this.format = format;
    this.nodeName = nodeName;
    String pattern =
        switch (format.time()) {
          case "rfc3339_T" -> "uuuu-MM-dd'T'HH:mm:ss.SSSSSSxxx";
          case "lager_default" -> "uuuu-MM-dd HH:mm:ss.SSS";
          default -> "uuuu-MM-dd HH:mm:ss.SSSSSSxxx";
        };
    calendar = DateTimeFormatter.ofPattern(pattern, Locale.ROOT).withZone(ZoneId.systemDefault());
  }

  static String levelOf(ILoggingEvent event) {
    return switch (event.getLevel().toInt()) {
      case Level.ERROR_INT -> "error";
      case Level.WARN_INT -> "warning";
      case Level.INFO_INT -> "info";
      default -> "debug";
    };
  }

  String contentType() {
    return format.json() ? "application/json" : "text/plain";
  }

  @Override
  public String doLayout(ILoggingEvent event) {
    return entry(event) + "\n";
  }

  /** With no line break at its end. */
  String entry(ILoggingEvent event) {
    Map<String, @Nullable Object> facts =
        Json.object(
            "time",
            time(event.getInstant()),
            "level",
            level(levelOf(event)),
            "msg",
            String.valueOf(event.getFormattedMessage()),
            "node",
            nodeName,
            "logger",
            event.getLoggerName(),
            "pid",
            event.getThreadName());
    String trace = ThrowableProxyUtil.asString(event.getThrowableProxy());
    return format.json() ? json(facts, levelOf(event), trace) : plain(facts, trace);
  }

  private Object time(Instant instant) {
    long micros = ChronoUnit.MICROS.between(Instant.EPOCH, instant);
    return switch (format.time()) {
      case "epoch_usecs" -> micros;
      case "epoch_secs" -> BigDecimal.valueOf(micros, MICROSECOND_DIGITS);
      default -> calendar.format(instant);
    };
  }

  private String level(String word) {
    String shown =
        switch (word + format.level().substring(2)) {
          case "debug3" -> "dbg";
          case "debug4" -> "dbug";
          case "info3" -> "inf";
          case "warning3" -> "wrn";
          case "warning4" -> "warn";
          case "error3" -> "err";
          case "error4" -> "eror";
          default -> word;
        };
    return format.level().startsWith("uc") ? shown.toUpperCase(Locale.ROOT) : shown;
  }

  private String plain(Map<String, @Nullable Object> facts, String trace) {
    var text =
        new StringBuilder(
            LogFormat.VARIABLE
                .matcher(format.template())
                .replaceAll(
                    variable ->
                        Matcher.quoteReplacement(
                            UserText.escape(Objects.toString(facts.get(variable.group(1)), "")))));
    trace
        .lines()
        .forEach(
            line ->
                text.append(
                    format.singleLine()
                        ? ", " + UserText.escape(line.strip())
                        : "\n    " + UserText.escape(line.replace("\t", "  "))));
    return text.toString();
  }

  private String json(Map<String, @Nullable Object> facts, String level, String trace) {
    Integer verbosity =
        format.verbosity().getOrDefault(level, format.verbosity().get(LogFormat.OTHERS));
    if (verbosity != null) {
      facts.put("verbosity", verbosity);
    }
    if (!trace.isEmpty()) {
      facts.put("exception", trace);
    }
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    format
        .fields()
        .forEach(
            (name, shownAs) -> {
              Object fact = facts.remove(name);
              if (fact != null && !shownAs.equals(LogFormat.DROPPED)) {
                fields.put(shownAs, fact);
              }
            });
    if (!format.fields().containsKey(LogFormat.OTHERS)) {
      facts.forEach(fields::putIfAbsent);
    }
    return Json.write(fields);
  }
}
