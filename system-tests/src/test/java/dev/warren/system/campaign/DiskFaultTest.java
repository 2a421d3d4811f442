package dev.warren.system.campaign;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.testcluster.patch.DiskFault;
import dev.warren.internal.testcluster.patch.FaultyDisk;
import dev.warren.internal.testcluster.patch.Patches;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The disk's faults really strike. */
class DiskFaultTest {
  private static final String SYNCED = "s".repeat(100);

  /**
   * Runs with the patches. Each fault meets a file of its own, with a synced and an unsynced part.
   */
  static final class Writer {
    private Writer() {}

    public static void main(String[] args) throws IOException {
      Path data = Path.of(args[0]);
      for (DiskFault fault : DiskFault.values()) {
        try (FileChannel file =
            FileChannel.open(
                fileFor(fault, data), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
          file.write(UTF_8.encode(SYNCED));
          file.force(false);
          if (fault == DiskFault.POWER_CUT) {
            file.write(UTF_8.encode("over"), 10);
          }
          file.write(UTF_8.encode("unsynced"));
          fault.begin(data);
          file.write(ByteBuffer.allocate(10_000));
          file.force(false);
        } catch (IOException e) {
          System.out.println(fault + ": " + e.getMessage());
        }
        fault.end(data);
        DurableFiles.sync(fileFor(fault, data));
      }
    }
  }

  private static Path fileFor(DiskFault fault, Path data) {
    return data.resolve(fault == DiskFault.MESSAGE_SYNCS ? "messages" : fault.name());
  }

  @Test
  void eachFailsAndLosesWhatItShould(@TempDir Path folder) throws Exception {
    Path data = Files.createDirectory(folder.resolve("data"));
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1"));
    command.addAll(new Patches().writeAgent(folder.resolve("agent.jar")));
    command.addAll(List.of(Writer.class.getName(), data.toString()));
    var builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    builder.environment().put(FaultyDisk.DATA_FOLDER, data.toString());
    Process writer = builder.start();

    assertThat(new String(writer.getInputStream().readAllBytes(), UTF_8).lines())
        .contains(
            "FULL: No space left on device",
            "MESSAGE_SYNCS: Input/output error",
            "METADATA_SYNCS: Input/output error");
    assertThat(writer.waitFor()).isEqualTo(137);
    assertThat(fileFor(DiskFault.FULL, data)).hasSize(4096);
    assertThat(List.of(DiskFault.MESSAGE_SYNCS, DiskFault.METADATA_SYNCS, DiskFault.POWER_CUT))
        .allSatisfy(fault -> assertThat(fileFor(fault, data)).hasContent(SYNCED));
  }
}
