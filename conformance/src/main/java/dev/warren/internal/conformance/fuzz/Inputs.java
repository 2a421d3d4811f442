package dev.warren.internal.conformance.fuzz;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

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

  /** A new folder in the working one, which is the build's. */
  static Path scratchFolder() {
    try {
      return Files.createTempDirectory(Path.of("."), "fuzz-").toAbsolutePath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
