package dev.warren.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.cli.Main;
import dev.warren.testcluster.TestNode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One run of the warren command, in this JVM. */
record Cli(int exitCode, String out, String err) {
  static Cli attempt(TestNode node, String... args) {
    return withInput(node, "", args);
  }

  static Cli withInput(TestNode node, String input, String... args) {
    return alone(
        input, Stream.concat(Stream.of("-n", node.adminAddress()), Stream.of(args)).toList());
  }

  static Cli alone(String input, List<String> args) {
    var out = new ByteArrayOutputStream();
    var err = new ByteArrayOutputStream();
    int exitCode =
        Main.run(args, Map.of(), new ByteArrayInputStream(input.getBytes(UTF_8)), out, err);
    return new Cli(exitCode, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** The output of a command that must succeed. */
  static String run(TestNode node, String... args) {
    return attempt(node, args).succeeded();
  }

  static String export(TestNode node) {
    return run(node, "export_definitions", "-");
  }

  static String importText(TestNode node, String definitions) {
    return withInput(node, definitions, "import_definitions", "-").succeeded();
  }

  String succeeded() {
    assertThat(exitCode).as("exit code, with %s%s", out, err).isZero();
    return out;
  }

  /** Everything that a command printed, which must have ended with that code. */
  String failedWith(int expected) {
    assertThat(exitCode).as("exit code, with %s%s", out, err).isEqualTo(expected);
    return out + err;
  }
}
