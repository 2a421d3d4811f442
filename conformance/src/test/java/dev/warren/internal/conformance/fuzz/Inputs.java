package dev.warren.internal.conformance.fuzz;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Turns a fuzzer's choices into inputs that get past a parser's first checks. */
final class Inputs {
  private Inputs() {}

  /** Mostly the given words, with some text of the fuzzer's own. */
  static String text(FuzzedDataProvider data, List<String> words, int wordsMax) {
    var text = new StringBuilder();
    for (int left = data.consumeInt(0, wordsMax); left > 0 && data.remainingBytes() > 0; left--) {
      text.append(data.consumeInt(0, 7) == 7 ? data.consumeString(8) : data.pickValue(words));
    }
    return text.toString();
  }

  /** The bytes, with up to four stretches replaced by others of any length. */
  static byte[] damaged(FuzzedDataProvider data, byte[] sound) {
    byte[] bytes = sound;
    for (int edits = data.consumeInt(1, 4); edits > 0; edits--) {
      int from = data.consumeInt(0, bytes.length);
      int to = Math.min(bytes.length, from + data.consumeInt(0, 8));
      var edited = new ByteArrayOutputStream();
      edited.write(bytes, 0, from);
      edited.writeBytes(
          data.consumeBytes(data.consumeBoolean() ? to - from : data.consumeInt(0, 64)));
      edited.write(bytes, to, bytes.length - to);
      bytes = edited.toByteArray();
    }
    return bytes;
  }

  /** Whether that stretch is still as it was, and where it was. */
  static boolean isIntact(byte[] bytes, byte[] sound, int from, int to) {
    return to <= bytes.length && Arrays.equals(bytes, from, to, sound, from, to);
  }

  /** A path from the checkout's root, which is the working folder or above it. */
  static Path inCheckout(String path) {
    Path root = Path.of("").toAbsolutePath();
    while (!Files.isDirectory(root.resolve("conformance/src"))) {
      root = root.getParent();
    }
    return root.resolve(path);
  }

  /** The last file of the first release's sample folder whose path matches. */
  static byte[] sample(String paths) {
    try (FileSystem zip =
            FileSystems.newFileSystem(
                inCheckout("system-tests/src/test/resources/released/folder-1.zip"));
        Stream<Path> files = Files.walk(zip.getPath("data"))) {
      return Files.readAllBytes(
          files
              .filter(file -> file.toString().matches(paths))
              .max(Comparator.naturalOrder())
              .orElseThrow());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A new folder in the build's. */
  static Path scratchFolder() {
    try {
      return Files.createTempDirectory(
          Files.createDirectories(inCheckout("conformance/target")), "fuzz-");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
