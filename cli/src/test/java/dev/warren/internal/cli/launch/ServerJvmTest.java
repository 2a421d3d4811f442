package dev.warren.internal.cli.launch;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServerJvmTest {
  @ParameterizedTest
  @ValueSource(strings = {"-Xmx96m", "-Xmx98304K", "-XX:MaxHeapSize=100663296"})
  void aNodeOnACrowdedHostStartsWithASmallHeap(String heap) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        ServerJvm.options(Runtime.getRuntime().availableProcessors() + 1, List.of(heap)));
    command.add("-version");

    Process jvm = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(jvm.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

    assertThat(jvm.waitFor()).as(output).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"-Xmx128m", "-Xmx2g", "-Xmx262144k"})
  void aLargerHeapKeepsItsFirstSize(String heap) {
    assertThat(ServerJvm.options(Runtime.getRuntime().availableProcessors() + 1, List.of(heap)))
        .contains("-Xms128m")
        .endsWith(heap);
  }
}
