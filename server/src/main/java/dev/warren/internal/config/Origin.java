package dev.warren.internal.config;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where a setting was written. One given in code has no file; a whole file is line 0. */
public record Origin(@Nullable Path file, int line) {
  public static final Origin CODE = new Origin(null, 0);

  /** The folder that relative paths start from: the file's, or else the working folder. */
  Path folder() {
    return file == null
        ? Path.of("").toAbsolutePath()
        : requireNonNull(file.toAbsolutePath().getParent());
  }

  @Override
  public String toString() {
    return file == null ? "configuration" : file + (line > 0 ? ":" + line : "");
  }
}
