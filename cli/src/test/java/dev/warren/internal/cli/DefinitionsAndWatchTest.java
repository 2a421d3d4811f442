package dev.warren.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.common.DurableFiles;
import dev.warren.server.WarrenNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DefinitionsAndWatchTest {
  private static final String QUEUE = "{\"queues\":[{\"name\":\"q\",\"durable\":true}]}";

  @TempDir static Path data;
  private static WarrenNode node;
  private static Shell shell;

  @BeforeAll
  static void start() {
    node = Shell.startNode(data);
    shell = Shell.at(node.adminAddress().getPort());
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @Test
  void aDryRunCountsAndAnImportApplies() {
    shell.ok("add_vhost", "dry");
    assertThat(shell.withInput(QUEUE).ok("import_definitions", "-p", "dry", "-", "--dry-run"))
        .contains("Dry run", "1 created");
    assertThat(shell.ok("list_queues", "-p", "dry", "-s")).isEmpty();
    assertThat(shell.withInput(QUEUE).ok("import_definitions", "-p", "dry"))
        .contains("Imported: 1 created");
    assertThat(shell.withInput(QUEUE).ok("import_definitions", "-p", "dry", "--formatter", "json"))
        .contains("\"applied\":true", "\"unchanged\":1")
        .hasLineCount(1);
  }

  @Test
  void eachFaultIsListedAndNothingChanges() {
    shell.ok("add_vhost", "faulty");
    Shell.Result result =
        shell
            .withInput(
                """
            {"queues": [{"name": "good"}],
             "bindings": [
              {"source": "typo", "destination": "good", "destination_type": "queue"},
              {"source": "amq.topic", "destination": "gone", "destination_type": "queue"}]}
            """)
            .run("import_definitions", "-p", "faulty");

    assertThat(result.exitCode()).isEqualTo(65);
    assertThat(result.err())
        .contains("line 3, bindings[0]", "'typo'", "line 4, bindings[1]", "'gone'")
        .hasLineCount(3);
    assertThat(shell.ok("list_queues", "-p", "faulty", "-s")).isEmpty();
  }

  @Test
  void conflictsAndUnsupportedItemsAreRefusedUnlessSkipped() {
    shell.ok("add_vhost", "skips");
    shell.ok("declare_queue", "-p", "skips", "q", "--auto-delete");
    Shell conflicting = shell.withInput(QUEUE);
    Shell unsupported =
        shell.withInput("{\"exchanges\":[{\"name\":\"x\",\"type\":\"x-unheard-of\"}]}");

    assertThat(conflicting.run("import_definitions", "-p", "skips"))
        .satisfies(result -> refused(result, "Conflict: line 1, queues[0]"));
    assertThat(unsupported.run("import_definitions", "-p", "skips"))
        .satisfies(result -> refused(result, "x-unheard-of"));
    assertThat(conflicting.ok("import_definitions", "-p", "skips", "--skip-conflicts"))
        .contains("1 in conflict");
    assertThat(unsupported.ok("import_definitions", "-p", "skips", "--skip-unsupported"))
        .contains("1 skipped");
  }

  @Test
  void anExportIsPrivateAndAFailedOneLeavesTheOldFile(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("backup.json"), "old");

    shell.fails(65, "export_definitions", "-p", "missing", file.toString());
    assertThat(file).hasContent("old");
    shell.ok("export_definitions", file.toString());

    assertThat(Files.readString(file))
        .isEqualTo(shell.ok("export_definitions", "-"))
        .contains("password_hash");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(DurableFiles.list(folder)).containsExactly(file);
    assertThat(shell.ok("import_definitions", file.toString())).contains("0 created, 0 updated");
    assertThat(shell.fails(74, "export_definitions", folder.resolve("no/such.json").toString()))
        .contains("no such file or folder");
    assertThat(shell.fails(66, "import_definitions", folder.resolve("none.json").toString()))
        .contains("none.json");
  }

  @Test
  void aListingFollowsItsPages() {
    shell.ok("add_vhost", "many");
    String file =
        IntStream.range(0, 10_500)
            .mapToObj(i -> "{\"name\":\"q" + i + "\"}")
            .collect(Collectors.joining(",", "{\"queues\":[", "]}"));
    shell.withInput(file).ok("import_definitions", "-p", "many");

    assertThat(shell.ok("list_queues", "-p", "many", "name", "-s").lines().distinct().count())
        .isEqualTo(10_500);
  }

  @Test
  void aWatchResumesFromAnIndex() {
    String added = shell.ok("add_vhost", "watched", "--formatter", "json");
    String index = added.replaceAll("(?s).*\"index\":(\\d+).*", "$1");
    shell.ok("declare_queue", "-p", "watched", "q");
    shell.ok("declare_queue", "elsewhere");
    shell.ok("delete_queue", "-p", "watched", "q");

    assertThat(
            shell
                .ok("watch", "-p", "watched", "--from", index, "-t", "2", "--formatter", "json")
                .lines())
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .contains("\"effect\":\"created\",\"kind\":\"queue\"", "\"name\":\"q\""),
            line -> assertThat(line).contains("\"effect\":\"deleted\",\"kind\":\"queue\""));
  }

  @Test
  void namesCannotControlTheTerminal() {
    shell.ok("add_vhost", "escapes");
    String name = "a\u001b[2J\tb\u009b";
    assertThat(shell.ok("declare_queue", "-p", "escapes", name)).doesNotContain("\u001b");
    assertThat(shell.ok("list_queues", "-p", "escapes", "name", "-s"))
        .isEqualTo("a\\u001b[2J\\tb\\u009b\n");
    assertThat(shell.ok("list_queues", "-p", "escapes", "name", "--formatter", "json"))
        .containsIgnoringCase("\"a\\u001b[2J\\tb\\u009b\"");
  }

  private static void refused(Shell.Result result, String item) {
    assertThat(result.exitCode()).isEqualTo(65);
    assertThat(result.err()).contains(item);
  }
}
