package dev.warren.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.server.WarrenNode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs command lines in this JVM, against one address. */
record Shell(Map<String, String> env, String input) {

  /** What a command left behind. */
  record Result(int exitCode, String out, String err) {}

  static Shell at(int port) {
    return new Shell(Map.of("WARREN_NODE", "127.0.0.1:" + port), "");
  }

  static WarrenNode startNode(Path data) {
    WarrenNode node =
        WarrenNode.start(
            Map.of(
                "node.name",
                "n1",
                "data_dir",
                data.toString(),
                "listeners.tcp.1",
                "0",
                "admin.listener",
                "127.0.0.1:0",
                "cluster.listener",
                "127.0.0.1:0"));
    node.awaitServing(Duration.ofSeconds(60));
    return node;
  }

  Shell withInput(String text) {
    return new Shell(env, text);
  }

  Shell withEnv(String name, String value) {
    Map<String, String> more = new HashMap<>(env);
    more.put(name, value);
    return new Shell(more, input);
  }

  Result run(String... args) {
    var out = new ByteArrayOutputStream();
    var err = new ByteArrayOutputStream();
    int code =
        Main.run(List.of(args), env, new ByteArrayInputStream(input.getBytes(UTF_8)), out, err);
    return new Result(code, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** The standard output of a command that must succeed. */
  String ok(String... args) {
    Result result = run(args);
    assertThat(result.exitCode()).as("%s", result).isZero();
    return result.out();
  }

  /** The standard error of a command that must fail, in one or two lines. */
  String fails(int exitCode, String... args) {
    Result result = run(args);
    assertThat(result.exitCode()).as("%s", result).isEqualTo(exitCode);
    assertThat(result.err()).startsWith("Error: ");
    assertThat(result.err().lines()).hasSizeBetween(1, 2);
    return result.err();
  }
}
