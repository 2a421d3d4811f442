package dev.warren.internal.common;

import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;

/** File operations that survive a loss of power. */
public final class DurableFiles {
  /** Ends the name of a file that is still being written. */
  public static final String PARTIAL_SUFFIX = ".partial";

  /** Writes a file's content. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private DurableFiles() {}

  /** Leaves either the old file or the whole new one. */
  public static void replace(Path file, Content content) throws IOException {
    Path partial = file.resolveSibling(file.getFileName() + PARTIAL_SUFFIX);
    try {
      try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(partial), 1 << 16)) {
        content.writeTo(out);
      }
      sync(partial);
      move(partial, file);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  public static void move(Path from, Path to) throws IOException {
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    sync(requireNonNull(to.toAbsolutePath().getParent()));
  }

  /** Creates a folder and its parents, which only this user may enter where they are new. */
  public static void createFolders(Path folder) throws IOException {
    if (Files.isDirectory(folder)) {
      return;
    }
    Path parent = requireNonNull(folder.toAbsolutePath().getParent());
    createFolders(parent);
    // Another node may be creating the same parent.
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.createDirectories(
          folder,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    } else {
      Files.createDirectories(folder);
    }
    sync(parent);
  }

  /** Syncs a file's content or a folder's entries. */
  public static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }

  /** A folder's entries in name order; none if it does not exist. */
  public static List<Path> list(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.sorted().toList();
    }
  }

  /** Deletes a file, or a folder with its content. Links are not followed. */
  public static void deleteTree(Path path) throws IOException {
    if (!Files.isSymbolicLink(path)) {
      for (Path child : list(path)) {
        deleteTree(child);
      }
    }
    Files.deleteIfExists(path);
  }
}
