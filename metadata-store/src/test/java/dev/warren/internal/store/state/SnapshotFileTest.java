package dev.warren.internal.store.state;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.warren.internal.store.ApplyContext;
import dev.warren.internal.store.Decision;
import dev.warren.internal.store.Section;
import dev.warren.internal.store.StoreView;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotFileTest {
  @Test
  void whatASectionRefusesIsRefusedByName(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("snapshot");
    List<Section<?>> sections = List.of(new Unreadable());
    SnapshotFile.write(
        file, new Image(1, new StoreView(1, Map.of("unreadable", "x")), 0, 0, List.of()), sections);

    assertThatThrownBy(() -> SnapshotFile.read(file, sections))
        .hasMessageContainingAll(file.toString(), "not an address");
  }

  private static final class Unreadable implements Section<String> {
    @Override
    public String name() {
      return "unreadable";
    }

    @Override
    public String empty() {
      return "";
    }

    @Override
    public Decision<String> apply(String state, ByteString command, ApplyContext context) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void save(String state, Consumer<ByteString> records) {}

    @Override
    public String load(Iterator<ByteString> records) {
      throw new WarrenException(ErrorCode.INVALID_ARGUMENT, "not an address");
    }
  }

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
