package dev.warren.internal.tls;

import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.GeneralSecurityException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Something made from files, and made again when they have changed. Files that are unusable change
 * nothing.
 */
public final class Reloaded<T> {
  private static final Logger LOG = LoggerFactory.getLogger(Reloaded.class);

  /** Makes it. */
  public interface Loader<T> {
    T load() throws IOException, GeneralSecurityException;
  }

  private final String what;
  private final List<Path> files;
  private final Loader<T> loader;
  private List<String> stamps;
  private T value;

  /**
   * Refuses with {@code INVALID_ARGUMENT} if the files are unusable now.
   *
   * @param what completes "cannot load"
   */
  public Reloaded(String what, List<Path> files, Loader<T> loader) {
    this.what = what;
    this.files = files;
    this.loader = loader;
    stamps = stampsOf(files);
    try {
      value = loader.load();
    } catch (IOException | GeneralSecurityException e) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "cannot load " + what + ": " + UserText.escape(Futures.describe(e)));
    }
  }

  /** Looks at the files' times and sizes. */
  public synchronized T get() {
    List<String> now = stampsOf(files);
    if (!now.equals(stamps)) {
      stamps = now;
      try {
        value = loader.load();
        LOG.info("Loaded {} again", what);
      } catch (IOException | GeneralSecurityException e) {
        LOG.warn(
            "Cannot load {} again, so the earlier files stay in use: {}",
            what,
            UserText.escape(Futures.describe(e)));
      }
    }
    return value;
  }

  private static List<String> stampsOf(List<Path> files) {
    return files.stream().map(Reloaded::stampOf).toList();
  }

  private static String stampOf(Path file) {
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      return now.fileKey()
          + " "
          + now.lastModifiedTime()
          + " "
          + now.size()
          + " "
          + Files.isReadable(file);
    } catch (IOException e) {
      return "";
    }
  }
}
