package dev.warren.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.Model.OptionSpec;

/** What is decided before any node is asked. */
class UsageTest {
  // Nothing can listen on port 0, so a command that tried to connect would reach nobody.
  private final Shell shell = Shell.at(0);

  @Test
  void everyVerbHasHelpWithAnExample() {
    String overview = shell.ok("--help");
    for (String verb : Verbs.names()) {
      assertThat(overview).contains("  " + verb + " ");
      String help = shell.ok((verb + " --help").split(" "));
      assertThat(help)
          .startsWith("Usage: warren " + verb)
          .containsPattern("(?s)Examples:.*warren .*" + verb);
      assertThat(shell.ok(("help " + verb).split(" "))).isEqualTo(help);
    }
  }

  @Test
  void theManualNamesEveryVerb() throws IOException {
    String manual = Files.readString(Path.of("../docs/cli.md"));
    assertThat(Verbs.names())
        .allSatisfy(verb -> assertThat(manual).containsPattern("`" + verb + "[ `]"));
  }

  @Test
  void misspellingsGetASuggestion() {
    assertThat(shell.fails(64, "list_queus")).contains("Did you mean 'list_queues'?");
    assertThat(shell.fails(64, "route", "x", "--explian")).contains("did you mean --explain?");
    assertThat(shell.fails(64, "list_queues", "nmae")).contains("no column 'nmae'", "name, type");
    assertThat(shell.fails(64, "zzzzzzzz")).doesNotContain("Did you mean");
  }

  @Test
  void noSharedOptionIsMistakenForTheVerbOrHidesIt() {
    for (OptionSpec option : Verbs.commandLine("ping").getCommandSpec().options()) {
      for (String name : option.names()) {
        List<String> before = option.arity().max() == 0 ? List.of(name) : List.of(name, "server");
        List<String> line = Stream.concat(before.stream(), Stream.of("pnig")).toList();
        assertThat(Invocation.of(line)).isEqualTo(new Invocation("pnig", before));
      }
    }
  }

  @Test
  void faultyCommandLinesExit64() {
    assertThat(shell.fails(64)).contains("no verb");
    assertThat(shell.fails(64, "add_vhost")).contains("NAME");
    assertThat(shell.fails(64, "ping", "--timeout", "soon")).contains("'soon'");
    assertThat(shell.fails(64, "ping", "-n", "host:port")).contains("HOST:PORT");
    assertThat(shell.fails(64, "ping", "--formatter", "erlang")).contains("--formatter");
    assertThat(shell.fails(64, "watch", "--from", "-2")).contains("--from");
    assertThat(shell.fails(64, "export_definitions", "-", "--format", "erlang")).contains("json");
  }

  @Test
  void noErrorRepeatsASecret() {
    assertThat(shell.fails(64, "add_user", "alice", "-hunter2")).doesNotContain("unter2");
    assertThat(shell.fails(64, "add_user", "alice", "two", "hunter2")).doesNotContain("hunter2");
    assertThat(shell.fails(64, "list_users", "--pasword=hunter2")).doesNotContain("hunter2");
    assertThat(shell.fails(64, "--pasword", "hunter2", "list_users")).doesNotContain("hunter2");
    assertThat(shell.fails(65, "set_parameter", "shovel", "s", "{\"uri\": hunter2}"))
        .doesNotContain("hunter2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "{",
        "[]",
        "{} 1",
        "{a:1}",
        "{\"a\":1,\"a\":2}",
        "{\"a\":1e999}",
        "{\"a\":99999999999999999999}",
        "{\"a\":\"\\ud800\"}"
      })
  void faultyJsonExits65(String json) {
    assertThat(shell.fails(65, "route", "x", "--headers", json)).contains("--headers");
  }

  @Test
  void deepJsonExits65() {
    assertThat(shell.fails(65, "set_global_parameter", "p", "[".repeat(50_000))).contains("nested");
  }

  @Test
  void versionAndHashingNeedNoNode() {
    assertThat(shell.ok("--version")).matches("\\d+\\.\\d+\\.\\d+\\S*\n");
    assertThat(shell.ok("hash_password", "hunter2")).doesNotContain("hunter2").hasLineCount(2);
    assertThat(shell.fails(65, "hash_password")).contains("no password");
  }

  @Test
  void nonAsciiTextSurvivesTheCLocale(@TempDir Path folder) throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    // The script carries the bytes, which this JVM's own locale might not.
    Path script = Files.writeString(folder.resolve("run.sh"), "exec \"$@\" 'größe語'\n");
    ProcessBuilder builder =
        new ProcessBuilder(
            "sh",
            script.toString(),
            java,
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName());
    builder.redirectErrorStream(true).environment().put("LC_ALL", "C");
    Process process = builder.start();

    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
        .contains("there is no verb 'größe語'");
    assertThat(process.waitFor()).isEqualTo(64);
  }
}
