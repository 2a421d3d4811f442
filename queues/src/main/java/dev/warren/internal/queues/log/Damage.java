package dev.warren.internal.queues.log;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.common.Futures;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports damaged files, and keeps a link to each, since the log will delete its own. */
final class Damage {
  /** A file that is there as long as nothing has been lost unknown to the cluster. */
  static final String INTACT = "intact";

  private static final Logger LOG = LoggerFactory.getLogger(Damage.class);
  private static final int KEPT_MAX = 16;

  private final Path folder;
  private final Counter reports;

  Damage(Path logFolder, MeterRegistry meters) {
    folder = logFolder.resolve("damaged");
    reports =
        Counter.builder("warren.log.damage")
            .description("Damaged places found in the message log")
            .register(meters);
  }

  synchronized void report(Path file, String what) {
    reports.increment();
    LOG.error("{} is damaged: {}", file, what);
    Path kept = folder.resolve(file.getFileName());
    try {
      disown(requireNonNull(folder.getParent()));
      if (Files.exists(file)
          && !Files.exists(kept)
          && DurableFiles.list(folder).size() < KEPT_MAX) {
        DurableFiles.createFolders(folder);
        Files.createLink(kept, file);
      }
    } catch (IOException | UnsupportedOperationException e) {
      LOG.warn("Cannot keep it as {}: {}", kept, Futures.describe(e));
    }
  }

  static void disown(Path logFolder) throws IOException {
    if (Files.deleteIfExists(logFolder.resolve(INTACT))) {
      DurableFiles.sync(logFolder);
    }
  }
}
