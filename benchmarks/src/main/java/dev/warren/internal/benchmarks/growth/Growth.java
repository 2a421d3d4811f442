package dev.warren.internal.benchmarks.growth;

import dev.warren.internal.benchmarks.harness.Result;
import dev.warren.internal.benchmarks.harness.Shipped;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Runs each part on fresh nodes at a usual size and at ten times it, and prints a Markdown table.
 */
public final class Growth {
  private static final int FACTOR = 10;

  private interface Load {
    void run(Trial trial) throws IOException, InterruptedException;
  }

  private record Part(String name, int nodes, int usualSize, String unit, Load load) {}

  private static final List<Part> PARTS =
      List.of(
          new Part("bindings", 1, 100_000, "bindings", ManyBindings::run),
          new Part("queues", 1, 10_000, "queues", ManyQueues::run),
          new Part("connections", 1, 1_000, "connections", ManyConnections::run),
          new Part("fanout", 1, 100, "queues", FanOut::run),
          new Part("fanout3", 3, 100, "queues", FanOut::run),
          new Part("backlog", 1, 1_000_000, "messages", Backlog::run),
          new Part("bodies", 1, 1_000_000, "bytes", LargeBodies::run));

  private Growth() {}

  /** Takes the names of parts, or none for all. */
  public static void main(String[] args) throws IOException, InterruptedException {
    List<String> known = PARTS.stream().map(Part::name).toList();
    List<String> wanted = args.length == 0 ? known : List.of(args);
    if (!known.containsAll(wanted)) {
      System.err.println(
          "Usage: benchmarks/run growth [PART...]; the parts are " + String.join(", ", known));
      System.exit(2);
    }
    for (String name : wanted) {
      Part part = PARTS.get(known.indexOf(name));
      print(part, measure(part, part.usualSize()), measure(part, FACTOR * part.usualSize()));
    }
  }

  private static Map<String, Double> measure(Part part, int size)
      throws IOException, InterruptedException {
    try (Shipped nodes = Shipped.start(part.nodes())) {
      var trial = new Trial(nodes, size);
      part.load().run(trial);
      return trial.costs();
    }
  }

  private static void print(Part part, Map<String, Double> usual, Map<String, Double> large) {
    System.out.printf(
        Locale.ROOT,
        "%s%n%n|Cost|%,d %s|%,d|Ratio|%n|---|---|---|---|%n",
        part.name(),
        part.usualSize(),
        part.unit(),
        FACTOR * part.usualSize());
    usual.forEach(
        (cost, before) -> {
          double after = large.getOrDefault(cost, Double.NaN);
          System.out.printf(
              "|%s|%s|%s|%s|%n",
              cost,
              Result.figure(before),
              Result.figure(after),
              before > 0 ? Result.figure(after / before) : "");
        });
    System.out.println();
  }
}
