package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.jul.LevelChangePropagator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.filter.Filter;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.spi.FilterReply;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.LogLevel;
import dev.warren.internal.common.UserText;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.Keys;
import dev.warren.internal.config.LogKeys;
import dev.warren.internal.config.LogOutputKeys;
import dev.warren.internal.server.Node;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;

/** Sets Logback up from the {@code log.*} keys. */
final class Logging implements AutoCloseable {
  private final LoggerContext context;
  private final Configuration config;
  private final List<Threshold> thresholds = new ArrayList<>();
  private @Nullable SyslogAppender syslog;
  private @Nullable ExchangeAppender exchange;

  /** An output's level, which can change while others log. */
  private static final class Threshold extends Filter<ILoggingEvent> {
    volatile Level level;

    Threshold(LogLevel first) {
      level = levelOf(first);
    }

    @Override
    public FilterReply decide(ILoggingEvent event) {
      return event.getLevel().isGreaterOrEqual(level) ? FilterReply.NEUTRAL : FilterReply.DENY;
    }
  }

  Logging(LoggerContext context, Configuration config) {
    this.context = context;
    this.config = config;
  }

  /** Takes over the process's log, including java.util.logging, which gRPC writes to. */
  static Logging configure(Configuration config) {
    LoggerContext context = silence();
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
    LevelChangePropagator propagator = new LevelChangePropagator();
    propagator.setContext(context);
    propagator.start();
    context.addListener(propagator);
    var logging = new Logging(context, config);
    logging.apply();
    return logging;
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
      attachStream(console, LogKeys.CONSOLE_OUTPUT);
    }
    LogKeys.file(config).ifPresent(this::attachFile);
    if (config.get(LogKeys.SYSLOG)) {
      syslog =
          new SyslogAppender(
              LogKeys.SYSLOG_SERVER.settings(config),
              layoutOf(LogKeys.SYSLOG_OUTPUT),
              context.getLogger(SyslogAppender.class));
      attach(syslog, LogKeys.SYSLOG_OUTPUT);
    }
    if (config.get(LogKeys.EXCHANGE)) {
      exchange = new ExchangeAppender(layoutOf(LogKeys.EXCHANGE_OUTPUT));
      attach(exchange, LogKeys.EXCHANGE_OUTPUT);
    }
    levelLoggers();
  }

  /** Starts a node that logs here. */
  Node startNode() {
    Node node = Node.startWithLog(config, this::setLevel);
    ExchangeAppender appender = exchange;
    if (appender != null) {
      Futures.onEnd(
          node.ready(),
          serving -> node.messaging().events().log().ifPresent(appender::publishTo),
          stopped -> {});
    }
    return node;
  }

  synchronized void setLevel(LogLevel level) {
    thresholds.forEach(threshold -> threshold.level = levelOf(level));
    levelLoggers();
  }

  private void levelLoggers() {
    context
        .getLogger(Logger.ROOT_LOGGER_NAME)
        .setLevel(
            thresholds.stream()
                .map(threshold -> threshold.level)
                .min(Comparator.comparingInt(Level::toInt))
                .orElse(Level.OFF));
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
    LogRotation rotation = new LogRotation(config, path, Clock.system(ZoneId.systemDefault()));
    RollingFileAppender<ILoggingEvent> file =
        new RollingFileAppender<>() {
          @Override
          public void openFile(String name) throws IOException {
            super.openFile(name);
            rotation.opened();
          }
        };
    rotation.setParent(file);
    rotation.start();
    file.setRollingPolicy(rotation);
    attachStream(file, LogKeys.FILE_OUTPUT);
    if (!file.isStarted()) {
      throw new CliException(
          ExitCode.IO_ERROR,
          "cannot write the log file " + UserText.quote(path.toString()),
          "Check log.dir and log.file, and that this user may write there.");
    }
  }

  private void attachStream(OutputStreamAppender<ILoggingEvent> appender, LogOutputKeys keys) {
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setLayout(layoutOf(keys));
    encoder.setCharset(UTF_8);
    encoder.start();
    appender.setEncoder(encoder);
    attach(appender, keys);
  }

  private LogLayout layoutOf(LogOutputKeys keys) {
    return new LogLayout(keys.format(config), config.get(Keys.NODE_NAME));
  }

  private void attach(Appender<ILoggingEvent> appender, LogOutputKeys keys) {
    var threshold = new Threshold(keys.level(config));
    thresholds.add(threshold);
    appender.setContext(context);
    appender.setName(keys.name());
    appender.addFilter(threshold);
    appender.start();
    context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
  }

  private static Level levelOf(LogLevel level) {
    return switch (level) {
      case DEBUG -> Level.DEBUG;
      case INFO -> Level.INFO;
      case WARNING -> Level.WARN;
      case ERROR -> Level.ERROR;
      case NONE -> Level.OFF;
    };
  }

  /** Lets syslog have the last lines. The other outputs hold nothing back, and stay open. */
  @Override
  public void close() {
    if (syslog != null) {
      syslog.stop();
    }
  }
}
