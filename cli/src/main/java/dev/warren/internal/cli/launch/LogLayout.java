package dev.warren.internal.cli.launch;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.common.UserText;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Lays an event out as RabbitMQ does. No text can forge a line: a message is escaped to one line,
 * and every line of a stack trace is indented.
 */
final class LogLayout extends LayoutBase<ILoggingEvent> {
  private final DateTimeFormatter timeFormat =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSSxxx", Locale.ROOT)
          .withZone(ZoneId.systemDefault());
  private final boolean json;
  private final String nodeName;

  LogLayout(boolean json, String nodeName) {
    this.json = json;
    this.nodeName = nodeName;
  }

  @Override
  public String doLayout(ILoggingEvent event) {
    String time = timeFormat.format(event.getInstant());
    String level =
        event.getLevel().equals(Level.WARN)
            ? "warning"
            : event.getLevel().toString().toLowerCase(Locale.ROOT);
    String message = String.valueOf(event.getFormattedMessage());
    String trace = ThrowableProxyUtil.asString(event.getThrowableProxy());
    if (json) {
      Map<String, @Nullable Object> fields =
          Json.object(
              "time",
              time,
              "level",
              level,
              "msg",
              message,
              "node",
              nodeName,
              "logger",
              event.getLoggerName());
      if (!trace.isEmpty()) {
        fields.put("exception", trace);
      }
      return Json.write(fields) + "\n";
    }
    StringBuilder text =
        new StringBuilder(time + " [" + level + "] " + UserText.escape(message) + "\n");
    trace
        .lines()
        .forEach(
            line ->
                text.append("    ").append(UserText.escape(line.replace("\t", "  "))).append('\n'));
    return text.toString();
  }
}
