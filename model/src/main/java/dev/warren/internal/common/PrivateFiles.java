package dev.warren.internal.common;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Files that hold secrets. */
public final class PrivateFiles {
  private PrivateFiles() {}

  /** Leaves either the old file or the whole new one, which only its owner could ever read. */
  public static void replace(Path file, DurableFiles.Content content) throws IOException {
    Path folder = requireNonNull(file.toAbsolutePath().getParent());
    // A temporary file has mode 0600 from its creation, and a name that nobody can prepare.
    Path partial = Files.createTempFile(folder, ".warren", DurableFiles.PARTIAL_SUFFIX);
    try {
      try (OutputStream out = Files.newOutputStream(partial)) {
        content.writeTo(out);
      }
      DurableFiles.sync(partial);
      DurableFiles.move(partial, file);
    } finally {
      Files.deleteIfExists(partial);
    }
  }
}
