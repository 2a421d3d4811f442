package dev.warren.internal.config;

import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Reads files that a user named, within a bound, and says plainly why one cannot be read. */
final class InputFiles {
  private InputFiles() {}

  static byte[] read(Path file, int bytesMax) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] content = in.readNBytes(bytesMax);
      if (in.read() >= 0) {
        throw new IOException("it is past the limit of " + bytesMax + " bytes");
      }
      return content;
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  /** The matching files in order of name. Hidden ones are editors' and Kubernetes' own. */
  static List<Path> list(Path folder, String glob) {
    List<Path> files = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, glob)) {
      for (Path entry : entries) {
        if (!Files.isDirectory(entry) && !String.valueOf(entry.getFileName()).startsWith(".")) {
          files.add(entry);
        }
      }
    } catch (IOException e) {
      throw unreadable(folder, e);
    }
    Collections.sort(files);
    return files;
  }

  private static WarrenException unreadable(Path path, IOException cause) {
    String reason = Futures.describe(cause);
    if (cause instanceof NoSuchFileException) {
      reason = "it does not exist";
    } else if (cause instanceof AccessDeniedException) {
      reason = "permission denied";
    }
    return new WarrenException(
        ErrorCode.INVALID_ARGUMENT,
        "cannot read " + UserText.quote(path.toString()) + ": " + reason,
        cause);
  }
}
