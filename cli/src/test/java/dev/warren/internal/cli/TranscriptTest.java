package dev.warren.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.server.WarrenNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Replays transcripts against a real node. "$ " starts a command, in which single quotes group
 * words. Its standard output follows, then its standard error after "! ", then an exit code other
 * than 0 in brackets. "→" stands for a tab.
 */
class TranscriptTest {
  private static final Pattern WORD = Pattern.compile("'([^']*)'|\"([^\"]*)\"|(\\S+)");

  @TempDir Path data;

  @ParameterizedTest
  @ValueSource(strings = {"accounts", "settings", "topology", "explain"})
  void replays(String name) throws IOException {
    String expected;
    try (InputStream in = TranscriptTest.class.getResourceAsStream(name + ".txt")) {
      expected = new String(in.readAllBytes(), UTF_8);
    }
    StringBuilder actual = new StringBuilder();
    try (WarrenNode node = Shell.startNode(data)) {
      Shell shell = Shell.at(node.adminAddress().getPort());
      for (String command : expected.lines().filter(line -> line.startsWith("$ ")).toList()) {
        Shell.Result result = shell.run(words(command.substring(2)));
        actual.append(command).append('\n').append(result.out().replace('\t', '→'));
        result.err().lines().forEach(line -> actual.append("! ").append(line).append('\n'));
        actual.append(result.exitCode() == 0 ? "" : "[" + result.exitCode() + "]\n");
      }
    }
    Path copy = Files.writeString(Path.of("target", name + ".actual.txt"), actual);
    assertThat(actual.toString()).as("what happened is in %s", copy).isEqualTo(expected);
  }

  private static String[] words(String command) {
    return WORD.matcher(command)
        .results()
        .map(
            word ->
                word.group(3) != null
                    ? word.group()
                    : word.group().substring(1, word.group().length() - 1))
        .toArray(String[]::new);
  }
}
