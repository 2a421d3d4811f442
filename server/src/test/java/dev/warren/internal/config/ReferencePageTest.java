package dev.warren.internal.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Generates the end of docs/configuration.md. */
class ReferencePageTest {
  private static final Path PAGE = Path.of("../docs/configuration.md");
  private static final String MARKER = "<!-- generated -->\n";

  @Test
  void thePageMatchesTheDeclarations() throws IOException {
    String page = Files.readString(PAGE);
    String current = page.substring(0, page.indexOf(MARKER)) + MARKER + keys() + rabbitKeys();
    if (Boolean.getBoolean("regenerate")) {
      Files.writeString(PAGE, current);
    }
    assertThat(Files.readString(PAGE))
        .withFailMessage(
            "docs/configuration.md is stale. Run: mvn -Dquick -pl server -am test"
                + " -Dtest=ReferencePageTest -Dregenerate")
        .isEqualTo(current);
  }

  private static String keys() {
    StringBuilder table = new StringBuilder("\n|Key|Value|Default|Meaning|\n|---|---|---|---|\n");
    for (Key<?> key : Keys.all()) {
      table.append(
          row(code(key.names()), key.type().description(), key.defaultText(), key.description()));
    }
    return table.toString();
  }

  private static String rabbitKeys() {
    Map<String, List<RabbitKeys.Entry>> byReason = new LinkedHashMap<>();
    for (RabbitKeys.Entry entry : RabbitKeys.all()) {
      if (Keys.all().stream().noneMatch(key -> key.matches(entry.pattern()))) {
        byReason.computeIfAbsent(entry.reason(), unused -> new ArrayList<>()).add(entry);
      }
    }
    StringBuilder table =
        new StringBuilder("\n## RabbitMQ's other keys\n\n|Verdict|Because|Keys|\n|---|---|---|\n");
    byReason.forEach(
        (reason, entries) ->
            table.append(
                row(
                    entries.get(0).refused() ? "Stops the start" : "Ignored",
                    reason,
                    code(entries.stream().map(ReferencePageTest::spelling).toList()))));
    return table.toString();
  }

  private static String spelling(RabbitKeys.Entry entry) {
    String only = entry.type().description().equals("none") ? "none" : entry.onlyValue();
    return entry.pattern().replace("NAME", "*") + (only.isEmpty() ? "" : " = " + only);
  }

  private static String code(List<String> names) {
    return "`" + String.join("`, `", names) + "`";
  }

  private static String row(String... cells) {
    return "|" + String.join("|", cells) + "|\n";
  }
}
