package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.util.LevelToSyslogSeverity;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.Threads;
import dev.warren.internal.config.SyslogKeys;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;

/**
 * Sends lines to syslog from a thread of its own, so that a slow server never holds the node up.
 * Logback's appender has neither TCP, TLS nor RFC 5424.
 */
final class SyslogAppender extends UnsynchronizedAppenderBase<ILoggingEvent> {
  static final int BACKLOG_BYTES_MAX = 4 << 20;
  private static final int DATAGRAM_BYTES_MAX = 8 << 10;
  private static final int FRAME_BYTES_MAX = 64 << 10;
  private static final int FACILITY_FACTOR = 8;
  private static final Duration RETRY_PAUSE = Duration.ofMillis(500);
  private static final Duration STOP_WAIT = Duration.ofSeconds(1);

  private final SyslogKeys.Settings settings;
  private final LogLayout layout;
  private final Logger log;
  private final SyslogLink link;
  private final DateTimeFormatter time;
  private final String origin;
  private final ExecutorService thread = Threads.pool("syslog", 1, Integer.MAX_VALUE);
  private final AtomicLong backlogBytes = new AtomicLong();
  private final AtomicLong dropped = new AtomicLong();

  /** Owned by the thread. */
  private boolean failing;

  /** Takes where it tells of its own troubles. */
  SyslogAppender(SyslogKeys.Settings settings, LogLayout layout, Logger log) {
    this.settings = settings;
    this.layout = layout;
    this.log = log;
    link = new SyslogLink(settings);
    time =
        DateTimeFormatter.ofPattern(
                settings.rfc5424() ? "'1 'uuuu-MM-dd'T'HH:mm:ss.SSSSSSXXX" : "MMM ppd HH:mm:ss",
                Locale.US)
            .withZone(ZoneId.systemDefault());
    origin =
        (settings.rfc5424() ? " %s %s %d - - " : " %s %s[%d]: ")
            .formatted(settings.ownHost(), settings.identity(), ProcessHandle.current().pid());
  }

  @Override
  protected void append(ILoggingEvent event) {
    int priority = settings.facility() * FACILITY_FACTOR + LevelToSyslogSeverity.convert(event);
    byte[] message =
        cut(
            ("<" + priority + ">" + time.format(event.getInstant()) + origin + layout.entry(event))
                .getBytes(UTF_8));
    if (backlogBytes.addAndGet(message.length) > BACKLOG_BYTES_MAX) {
      backlogBytes.addAndGet(-message.length);
      dropped.incrementAndGet();
      return;
    }
    try {
      thread.execute(() -> deliver(message));
    } catch (RejectedExecutionException stopped) {
      // The process is ending.
    }
  }

  private byte[] cut(byte[] message) {
    int end = settings.stream() ? FRAME_BYTES_MAX : DATAGRAM_BYTES_MAX;
    if (message.length <= end) {
      return message;
    }
    while ((message[end] & 0xC0) == 0x80) {
      end--; // Not within a character.
    }
    return Arrays.copyOf(message, end);
  }

  private void deliver(byte[] message) {
    try {
      while (!trySend(message)) {
        Thread.sleep(RETRY_PAUSE.toMillis());
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    }
    if (backlogBytes.addAndGet(-message.length) == 0 && dropped.get() > 0) {
      log.warn(
          "{} lines were not sent to syslog, which was down or too slow", dropped.getAndSet(0));
    }
  }

  private boolean trySend(byte[] message) {
    try {
      link.send(message);
      failing = false;
    } catch (IOException | WarrenException e) {
      link.close();
      if (!failing) {
        log.warn(
            "Cannot send to syslog at {}, and will keep trying: {}",
            settings.server(),
            Futures.describe(e));
      }
      failing = true;
    }
    return !failing;
  }

  /** Gives the last lines a moment to leave. */
  @Override
  public void stop() {
    super.stop();
    thread.shutdown();
    try {
      boolean unused = thread.awaitTermination(STOP_WAIT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    thread.shutdownNow();
    link.close();
  }
}
