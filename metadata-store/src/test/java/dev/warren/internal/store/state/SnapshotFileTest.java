package dev.warren.internal.store.state;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.model.WarrenException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotFileTest {
  @ParameterizedTest
  @ValueSource(ints = {Integer.MAX_VALUE, -2, 3})
  void aWrongLengthUnderARightChecksumIsRefusedByName(int length, @TempDir Path folder)
      throws IOException {
    Path file = folder.resolve("snapshot");
    SnapshotFile.write(file, new Replica(List.of()).image(), List.of());
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file));
    int end = bytes.capacity() - Integer.BYTES;
    // In place of the mark that ends the last group of records.
    bytes.putInt(end - Integer.BYTES, length);
    var checksum = new CRC32C();
    checksum.update(bytes.array(), 0, end);
    Files.write(file, bytes.putInt(end, (int) checksum.getValue()).array());

    assertThatThrownBy(() -> SnapshotFile.read(file, List.of()))
        .isInstanceOf(WarrenException.class)
        .hasMessageContaining(file.toString());
  }
}
