package dev.warren.internal.cli.launch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckConfigVerbTest {
  @TempDir Path dir;

  @Test
  void givesAVerdictForEachKeyAndNoSecret() throws IOException {
    Path file =
        Files.writeString(
            dir.resolve("a.conf"),
            "default_user = ann\ndefault_pass = hunter2\nhipe_compile = true\n");
    assertThat(Call.of("check_config", file).expect(0).out().lines())
        .containsExactly(
            file + ":1: default_user = ann: applied",
            file + ":2: default_pass: applied",
            file + ":3: hipe_compile: ignored: it tunes the Erlang runtime",
            "2 applied, 1 ignored, 0 wrong");
    assertThat(Call.of("--formatter", "json", "check_config", file).expect(0).out())
        .contains("\"key\":\"default_pass\",\"value\":null,\"verdict\":\"applied\"");
  }

  @Test
  void aWrongFileFailsTheCheckAndTheStart() throws IOException {
    Path file = Files.writeString(dir.resolve("a.conf"), "node.nmae = a\n");
    String problem = file + ":1: node.nmae: wrong: unknown key; the nearest is node.name";
    assertThat(Call.of("check_config", file).expect(65).out()).contains(problem);
    assertThat(Call.of("server", "--config", file).expect(78).err().lines())
        .containsExactly("Error: " + problem);
    assertThat(Call.of("check_config", dir.resolve("absent")).expect(66).err())
        .contains("does not exist");
  }
}
