package dev.warren.system.campaign;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A history, and what each checker has against it. */
record Verdict(History history, Map<Checker, List<String>> violations) {
  private static final int SHOWN_MAX = 5;

  static Verdict of(History history) {
    Map<Checker, List<String>> violations = new TreeMap<>();
    for (Checker checker : Checker.values()) {
      violations.put(checker, checker.violations(history));
    }
    return new Verdict(history, violations);
  }

  /** The first few violations of each checker; none if all is well. */
  List<String> summary() {
    List<String> lines = new ArrayList<>();
    violations.forEach(
        (checker, found) ->
            found.stream()
                .limit(SHOWN_MAX)
                .forEach(each -> lines.add(checker + " (1 of " + found.size() + "): " + each)));
    return lines;
  }

  void save(Path folder) throws IOException {
    history.save(folder.resolve("history.txt"));
    Files.write(
        folder.resolve("violations.txt"),
        violations.values().stream().flatMap(List::stream).toList());
  }
}
