package dev.warren.internal.broker.definitions;

import com.google.protobuf.ByteString;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * A definitions file's bytes, in any Unicode encoding.
 *
 * @param name how messages name the file
 */
public record DefinitionsFile(String name, ByteString content) {
  public static final int BYTES_MAX = 512 << 20;

  public DefinitionsFile {
    requireFits(name, content.size());
  }

  /** Reads a file, or a folder's files that end in {@code .json}, in name order. */
  public static List<DefinitionsFile> readAll(Path path) {
    try {
      if (!Files.isDirectory(path)) {
        return List.of(read(path));
      }
      List<DefinitionsFile> files = new ArrayList<>();
      try (Stream<Path> entries = Files.list(path)) {
        for (Path entry : entries.sorted().toList()) {
          String name = entry.getFileName().toString().toLowerCase(Locale.ROOT);
          if (name.endsWith(".json") && !name.startsWith(".") && !Files.isDirectory(entry)) {
            files.add(read(entry));
          }
        }
      }
      if (files.isEmpty()) {
        throw Names.invalid("the definitions folder " + quote(path) + " has no .json file");
      }
      return files;
    } catch (IOException e) {
      String why = e instanceof NoSuchFileException ? "there is no such file" : e.toString();
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "cannot read definitions from " + quote(path) + ": " + why,
          e);
    }
  }

  @Override
  public String toString() {
    return name;
  }

  private static DefinitionsFile read(Path path) throws IOException {
    requireFits(path.toString(), Files.size(path));
    try (InputStream in = Files.newInputStream(path)) {
      return new DefinitionsFile(path.toString(), ByteString.readFrom(in, 1 << 16));
    }
  }

  private static void requireFits(String name, long bytes) {
    if (bytes > BYTES_MAX) {
      throw Names.invalid(
          UserText.quote(name) + " is larger than " + (BYTES_MAX >> 20) + " MiB; split it");
    }
  }

  private static String quote(Path path) {
    return UserText.quote(path.toString());
  }
}
