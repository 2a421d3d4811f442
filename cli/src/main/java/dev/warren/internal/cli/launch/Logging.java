package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.filter.ThresholdFilter;
import ch.qos.logback.classic.jul.LevelChangePropagator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.rolling.RollingFileAppender;
import dev.warren.internal.cli.CliException;
import dev.warren.internal.cli.ExitCode;
import dev.warren.internal.common.UserText;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.Key;
import dev.warren.internal.config.Keys;
import dev.warren.internal.config.LogKeys;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;

/** Sets Logback up from the {@code log.*} keys. */
final class Logging {
  private final LoggerContext context;
  private final Configuration config;

  Logging(LoggerContext context, Configuration config) {
    this.context = context;
    this.config = config;
  }

  /** Takes over the process's log, including java.util.logging, which gRPC writes to. */
  static void configure(Configuration config) {
    LoggerContext context = silence();
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
    LevelChangePropagator propagator = new LevelChangePropagator();
    propagator.setContext(context);
    propagator.start();
    context.addListener(propagator);
    new Logging(context, config).apply();
  }

  /** Drops Logback's default, which is to print everything. */
  static LoggerContext silence() {
    LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
    context.reset();
    context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.OFF);
    return context;
  }

  void apply() {
    context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.OFF);
    if (config.get(LogKeys.CONSOLE)) {
      ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
      console.setTarget(
          config.get(LogKeys.CONSOLE_STDIO).equals("stderr") ? "System.err" : "System.out");
      attach(console, LogKeys.CONSOLE_LEVEL, LogKeys.CONSOLE_FORMATTER);
    }
    LogKeys.file(config).ifPresent(this::attachFile);
    // Ratis warns with a stack trace at each attempt to reach a node that is down. The node says so
    // once.
    boolean debug = context.getLogger(Logger.ROOT_LOGGER_NAME).isDebugEnabled();
    context.getLogger("org.apache.ratis").setLevel(debug ? Level.INFO : Level.ERROR);
    for (String library :
        List.of("io.grpc", "io.netty", "io.micrometer", "io.perfmark", "java", "jdk", "sun")) {
      context.getLogger(library).setLevel(debug ? Level.INFO : Level.WARN);
    }
  }

  private void attachFile(Path path) {
    RollingFileAppender<ILoggingEvent> file = new RollingFileAppender<>();
    LogRotation rotation = new LogRotation(config, path, Clock.system(ZoneId.systemDefault()));
    rotation.setParent(file);
    rotation.start();
    file.setRollingPolicy(rotation);
    attach(file, LogKeys.FILE_LEVEL, LogKeys.FILE_FORMATTER);
    if (!file.isStarted()) {
      throw new CliException(
          ExitCode.IO_ERROR,
          "cannot write the log file " + UserText.quote(path.toString()),
          "Check log.dir and log.file, and that this user may write there.");
    }
  }

  private void attach(
      OutputStreamAppender<ILoggingEvent> appender,
      Key<Optional<String>> levelKey,
      Key<String> formatKey) {
    Level level =
        switch (config.get(levelKey).orElse(config.get(LogKeys.DEFAULT_LEVEL))) {
          case "debug" -> Level.DEBUG;
          case "info" -> Level.INFO;
          case "warning" -> Level.WARN;
          case "error" -> Level.ERROR;
          default -> Level.OFF;
        };
    ThresholdFilter threshold = new ThresholdFilter();
    threshold.setLevel(level.toString());
    threshold.start();
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setLayout(
        new LogLayout(config.get(formatKey).equals("json"), config.get(Keys.NODE_NAME)));
    encoder.setCharset(UTF_8);
    encoder.start();
    appender.setContext(context);
    appender.setName(formatKey.name());
    appender.addFilter(threshold);
    appender.setEncoder(encoder);
    appender.start();
    var root = context.getLogger(Logger.ROOT_LOGGER_NAME);
    root.addAppender(appender);
    if (!level.isGreaterOrEqual(root.getLevel())) {
      root.setLevel(level);
    }
  }
}
