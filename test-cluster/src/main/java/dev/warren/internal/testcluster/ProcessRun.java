package dev.warren.internal.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.testcluster.patch.FaultyDisk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A node in a JVM of its own, on this JVM's class path. */
public final class ProcessRun implements Run {
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(30);
  private static final int LOG_LINES_SHOWN = 10;

  private final Process process;
  private final Path log;

  public ProcessRun(Path configFile, Path dataFolder, Path log, List<String> jvmOptions) {
    this.log = log;
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(jvmOptions);
    command.addAll(List.of(NodeMain.class.getName(), configFile.toString()));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    builder.environment().put(FaultyDisk.DATA_FOLDER, dataFolder.toString());
    try {
      process = builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public @Nullable String endReason() {
    if (process.isAlive()) {
      return null;
    }
    try {
      List<String> lines = new String(Files.readAllBytes(log), UTF_8).lines().toList();
      return "it exited with "
          + process.exitValue()
          + ", after:\n"
          + String.join(
              "\n", lines.subList(Math.max(0, lines.size() - LOG_LINES_SHOWN), lines.size()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void stop() {
    process.toHandle().destroy();
    if (process
        .onExit()
        .completeOnTimeout(process, STOP_TIMEOUT.toSeconds(), TimeUnit.SECONDS)
        .join()
        .isAlive()) {
      kill();
      throw new IllegalStateException(
          "the node did not stop in " + STOP_TIMEOUT.toSeconds() + " s and was killed; see " + log);
    }
  }

  @Override
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void setFrozen(boolean frozen) {
    // The shell's own kill is there even where no such program is installed.
    ProcessBuilder signal =
        new ProcessBuilder("sh", "-c", "kill -s " + (frozen ? "STOP " : "CONT ") + process.pid());
    try {
      if (signal.start().onExit().join().exitValue() != 0) {
        throw new IllegalStateException("cannot signal process " + process.pid());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
