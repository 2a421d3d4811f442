package dev.warren.internal.cli.client;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Files that the user named, and their failures in plain words. */
public final class UserFiles {
  private UserFiles() {}

  public static Path path(String name) throws IOException {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new IOException("this locale cannot spell its name; set LC_ALL=C.UTF-8", e);
    }
  }

  public static CliException cannotRead(String name, IOException failure) {
    return new CliException(
        ExitCode.NO_INPUT, "cannot read " + UserText.quote(name) + ": " + reason(failure));
  }

  public static CliException cannotWrite(String name, IOException failure) {
    return new CliException(
        ExitCode.IO_ERROR, "cannot write " + UserText.quote(name) + ": " + reason(failure));
  }

  static String reason(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    } else if (failure instanceof AccessDeniedException) {
      return "permission denied";
    } else if (failure instanceof FileSystemException e && e.getReason() != null) {
      return e.getReason();
    }
    return Futures.describe(failure);
  }
}
