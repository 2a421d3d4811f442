package dev.warren.internal.conformance;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What arrived during one step, in order within each source. Connections' threads add to it. */
final class Observations {
  private final Map<String, List<String>> bySource = new TreeMap<>();
  private long total;

  synchronized void add(String source, String what) {
    bySource.computeIfAbsent(source, unused -> new ArrayList<>()).add(what);
    total++;
  }

  synchronized long total() {
    return total;
  }

  synchronized List<String> take() {
    List<String> lines = new ArrayList<>();
    bySource.forEach((source, all) -> all.forEach(what -> lines.add(source + ": " + what)));
    bySource.clear();
    return lines;
  }
}
