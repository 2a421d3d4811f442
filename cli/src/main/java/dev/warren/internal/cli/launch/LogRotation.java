package dev.warren.internal.cli.launch;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.FileAppender;
import ch.qos.logback.core.rolling.RollingPolicy;
import ch.qos.logback.core.rolling.RolloverFailure;
import ch.qos.logback.core.rolling.TriggeringPolicyBase;
import ch.qos.logback.core.rolling.helper.CompressionMode;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.LogKeys;
import dev.warren.internal.config.RotationSchedule;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.zip.GZIPOutputStream;

/**
 * Rotates by size, by schedule or both, into {@code FILE.0}, {@code FILE.1} and so on. Logback's
 * own policies know neither RabbitMQ's schedules nor paths with a {@code %} in them.
 */
final class LogRotation extends TriggeringPolicyBase<ILoggingEvent> implements RollingPolicy {
  private final Path file;
  private final Clock clock;
  private final long bytesMax;
  private final int keptFiles;
  private final boolean compress;
  private final RotationSchedule schedule;

  // Logback asks about one event at a time, under a lock.
  private Instant due;

  LogRotation(Configuration config, Path file, Clock clock) {
    this.file = file;
    this.clock = clock;
    this.bytesMax = config.get(LogKeys.ROTATION_SIZE);
    this.keptFiles = config.get(LogKeys.ROTATION_COUNT);
    this.compress = config.get(LogKeys.ROTATION_COMPRESS);
    this.schedule = config.get(LogKeys.ROTATION_DATE);
    // A rotation that fell due while the node was down happens at its first line.
    long written = file.toFile().lastModified();
    Instant since = written > 0 ? Instant.ofEpochMilli(written) : clock.instant();
    this.due = schedule.next(since.atZone(clock.getZone()));
  }

  @Override
  public boolean isTriggeringEvent(File active, ILoggingEvent event) {
    Instant now = clock.instant();
    if (!now.isBefore(due)) {
      due = schedule.next(now.atZone(clock.getZone()));
      return active.length() > 0;
    }
    return bytesMax > 0 && active.length() >= bytesMax;
  }

  @Override
  public void rollover() {
    try {
      for (int age = keptFiles - 1; age > 0; age--) {
        if (Files.exists(archive(age - 1))) {
          Files.move(archive(age - 1), archive(age), REPLACE_EXISTING);
        }
      }
      if (keptFiles > 0 && compress) {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(archive(0)))) {
          Files.copy(file, out);
        }
      } else if (keptFiles > 0) {
        Files.move(file, archive(0), REPLACE_EXISTING);
      }
      Files.deleteIfExists(file);
    } catch (IOException e) {
      throw new RolloverFailure("cannot rotate " + file, e);
    }
  }

  private Path archive(int age) {
    return Path.of(file + "." + age + (compress ? ".gz" : ""));
  }

  @Override
  public String getActiveFileName() {
    return file.toString();
  }

  @Override
  public CompressionMode getCompressionMode() {
    return compress ? CompressionMode.GZ : CompressionMode.NONE;
  }

  @Override
  public void setParent(FileAppender<?> appender) {
    appender.setFile(getActiveFileName());
  }
}
