package dev.warren.internal.conformance.fuzz;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import dev.warren.internal.server.Build;
import dev.warren.internal.store.state.SnapshotFile;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * A damaged snapshot is refused by name. One whose checksum was then mended is read or refused
 * likewise.
 */
public final class Snapshots {
  private static final Path FILE = Inputs.scratchFolder().resolve("snapshot");
  private static final byte[] SOUND = Inputs.sample(".*/snapshot.*");

  private Snapshots() {}

  public static void fuzzerTestOneInput(FuzzedDataProvider data) throws IOException {
    boolean mended = data.consumeBoolean();
    byte[] bytes = Inputs.damaged(data, SOUND);
    if (mended) {
      var checksum = new CRC32C();
      checksum.update(bytes, 0, bytes.length - Integer.BYTES);
      ByteBuffer.wrap(bytes).putInt(bytes.length - Integer.BYTES, (int) checksum.getValue());
    }
    Files.write(FILE, bytes);
    try {
      var unused = SnapshotFile.read(FILE, Build.CURRENT.sections());
      if (!mended && !Arrays.equals(bytes, SOUND)) {
        throw new AssertionError("a damaged snapshot was read");
      }
    } catch (WarrenException refusal) {
      if (!String.valueOf(refusal.getMessage()).contains(FILE.toString())) {
        throw refusal;
      }
    }
  }
}
