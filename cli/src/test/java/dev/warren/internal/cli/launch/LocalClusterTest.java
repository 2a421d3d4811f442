package dev.warren.internal.cli.launch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.warren.internal.cli.Main;
import dev.warren.internal.config.Keys;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs real nodes as processes. */
class LocalClusterTest {
  @TempDir Path temp;
  private Path dir;
  private int offset;
  private final List<Process> own = new ArrayList<>();

  @BeforeEach
  void choosePorts() {
    dir = temp.resolve("my cluster");
    // Below the ports that the system hands to outgoing connections.
    offset =
        new Random().ints(2_000, 7_000).filter(LocalClusterTest::isFree).findFirst().orElseThrow();
  }

  private static boolean isFree(int offset) {
    try {
      for (int i = 0; i < 3; i++) {
        listen(Keys.ADMIN_PORT + offset + i).close();
        listen(Keys.CLUSTER_PORT + offset + i).close();
      }
      return true;
    } catch (IOException taken) {
      return false;
    }
  }

  private static ServerSocket listen(int port) throws IOException {
    return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
  }

  @AfterEach
  void stopEverything() {
    Call.of("cluster", "down", "--dir", dir);
    own.forEach(Process::destroyForcibly);
  }

  private Call up(Object... more) {
    return Call.of(
        Stream.concat(Stream.of("cluster", "up", "--detach", "--dir", dir), Stream.of(more))
            .toArray());
  }

  private long pid(String node) throws IOException {
    return Long.parseLong(Files.readString(dir.resolve(node).resolve("pid")).strip());
  }

  private Process spawn(String... command) throws IOException {
    var builder = new ProcessBuilder(command);
    builder.environment().put("WARREN_JAVA_OPTS", Call.QUICK_START);
    Process process =
        builder.redirectErrorStream(true).redirectOutput(temp.resolve("out").toFile()).start();
    own.add(process);
    return process;
  }

  @Test
  void startsRestartsOnlyWhatIsDownAndStops() throws Exception {
    Files.writeString(temp.resolve("defs.json"), "{}");
    Path file =
        Files.writeString(
            temp.resolve("my.conf"),
            "node.name = mine\nload_definitions = defs.json\ndefault_pass = $(SECRET)\n");
    Call first = up("--port-offset", offset, "--config", file).expect(0);
    assertThat(first.err()).contains("my.conf:1: node.name: ignored");
    assertThat(first.out())
        .contains("127.0.0.1:" + (Keys.ADMIN_PORT + offset + 2), "cluster_status");
    assertThat(dir.resolve("n2/warren.conf"))
        .content()
        .contains("node.name = n2", temp.resolve("defs.json").toString(), "$(SECRET)")
        .doesNotContain("mine");

    long survivor = pid("n1");
    ProcessHandle victim = ProcessHandle.of(pid("n2")).orElseThrow();
    victim.destroyForcibly();
    await().until(() -> !victim.isAlive());
    assertThat(up("--nodes", 5).expect(64).err()).contains("--nodes 3 --port-offset " + offset);
    assertThat(up().expect(0).out()).contains("Starting n2 ...");
    assertThat(pid("n1")).isEqualTo(survivor);
    Call.of("-n", "127.0.0.1:" + (Keys.ADMIN_PORT + offset + 2), "drain").expect(0);
    assertThat(up("--timeout", 1).expect(75).err()).contains("n3 did not serve", "n3: drained");

    Call down = Call.of("cluster", "down", "--dir", dir).expect(0);
    assertThat(down.out()).contains("Stopped n1, n2, n3");
    assertThat(down.err()).isEmpty();
    assertThat(isFree(offset)).isTrue();
    assertThat(dir.resolve("n3/data")).isNotEmptyDirectory();
  }

  @Test
  void aStalePidFileNeverSignalsAnotherProcess() throws IOException {
    Process bystander = spawn("sleep", "60");
    LocalCluster.in(dir).create(new Layout(1, offset));
    Files.writeString(
        Files.createDirectory(dir.resolve("n1")).resolve("pid"), bystander.pid() + "\n");
    assertThat(Call.of("cluster", "down", "--dir", dir).expect(0).out())
        .contains("No node was running");
    assertThat(bystander.isAlive()).isTrue();
  }

  @Test
  void aTakenPortIsNamedAndTheOffsetIsNotKept() throws IOException {
    try (ServerSocket taken = listen(Keys.CLUSTER_PORT + offset + 1)) {
      assertThat(up("--port-offset", offset).expect(69).err())
          .contains("n2 cannot listen on 127.0.0.1:" + taken.getLocalPort());
    }
    assertThat(dir.resolve("n1/pid")).doesNotExist();
    assertThat(LocalCluster.in(dir).layout()).isEmpty();
  }

  @Test
  void aNodeThatDiesAtStartGivesItsReasonAndTheOthersStop() throws IOException {
    Files.createDirectories(dir.resolve("n2/warren.log"));
    assertThat(up("--nodes", 2, "--port-offset", offset).expect(69).err())
        .contains("n2 has ended with exit code 74: cannot write the log file");
    assertThat(ProcessHandle.current().children())
        .noneMatch(child -> child.info().commandLine().orElse("").contains(dir.toString()));
  }

  @Test
  void sigtermStopsAForegroundClusterCleanly() throws Exception {
    Process launcher =
        spawn(
            System.getProperty("java.home") + "/bin/java",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "cluster",
            "up",
            "--nodes=1",
            "--dir=" + dir,
            "--port-offset=" + offset);
    await()
        .atMost(Duration.ofMinutes(2))
        .until(
            () -> !launcher.isAlive() || Files.readString(temp.resolve("out")).contains("Ctrl-C"));
    launcher.destroy();
    assertThat(launcher.waitFor()).as(Files.readString(temp.resolve("out"))).isZero();
    assertThat(temp.resolve("out")).content().contains("Stopped n1").doesNotContain("Warning");
    assertThat(isFree(offset)).isTrue();
  }
}
