package dev.warren.internal.benchmarks.compare;

import dev.warren.internal.benchmarks.harness.Launcher;
import dev.warren.internal.benchmarks.harness.Result;
import dev.warren.internal.benchmarks.harness.Shipped;
import dev.warren.internal.common.Deadline;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs each workload on fresh Warren nodes and then on a peer, and prints a Markdown table. */
@Command(
    name = "benchmarks/run compare",
    description =
        "Measures Warren, and any other AMQP 0-9-1 broker beside it. The load is as heavy as it can be made, so use no broker that serves others.")
public final class Comparison implements Callable<Integer> {
  private static final int SAMPLES_MIN = 3;
  private static final Duration REPEATS_WITHIN = Duration.ofMinutes(1);

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Option(
      names = "--peer",
      split = ",",
      paramLabel = "URI",
      description =
          "The AMQP address of each of the peer's nodes. Rows for three nodes need three.")
  List<String> uris = new ArrayList<>();

  @Option(
      names = "--peer-http",
      paramLabel = "URL",
      description = "The peer's management API, for the import.")
  @Nullable URI http;

  @Option(
      names = "--peer-start",
      paramLabel = "COMMAND",
      description =
          "Starts a blank peer of $NODES nodes, with its management API if $HTTP is set, and returns. Without it, the running peer is used, and what is made there is deleted again.")
  @Nullable String start;

  @Option(
      names = "--peer-stop",
      paramLabel = "COMMAND",
      description = "Stops what --peer-start started.")
  @Nullable String stop;

  @Parameters(
      paramLabel = "ROW",
      description =
          "By default all: transient, persistent, quorum, topic, headers, filter, bind64, bind1, churn, import, latency, start, idle.")
  List<String> names = new ArrayList<>();

  public static void main(String[] args) {
    System.exit(new CommandLine(new Comparison()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<String> known = Row.ALL.stream().map(Row::name).toList();
    if (!known.containsAll(names) || (start == null) != (stop == null)) {
      System.err.println(
          known.containsAll(names)
              ? "--peer-start and --peer-stop go together"
              : "the rows are " + String.join(", ", known));
      return CommandLine.ExitCode.USAGE;
    }
    var peer = new Peer(uris, http, start, stop);
    System.out.println(
        "|Workload|Warren|Peer|Times better|Processor time each, µs|Resident, MB|\n|---|---|---|---|---|---|");
    for (Row row : Row.ALL) {
      if (names.isEmpty() || names.contains(row.name())) {
        print(row, measure(row, (nodes, needsHttp) -> Shipped.start(nodes)), measure(row, peer));
      }
    }
    return CommandLine.ExitCode.OK;
  }

  /** A workload that gives one sample is repeated on fresh nodes, unless it is slow. */
  private static @Nullable Result measure(Row row, Launcher launcher)
      throws IOException, InterruptedException {
    List<Result> runs = new ArrayList<>();
    Deadline lastStart = Deadline.after(REPEATS_WITHIN);
    do {
      try (Launcher.Running broker = launcher.launch(row.nodes(), row.needsHttp())) {
        Result result = broker == null ? null : row.load().run(broker);
        if (result == null) {
          return null;
        }
        runs.add(result);
      }
    } while (Result.of(runs).samples().size() < SAMPLES_MIN && !lastStart.hasPassed());
    return Result.of(runs);
  }

  private static void print(Row row, @Nullable Result ours, @Nullable Result theirs) {
    String suffix = row.unit().suffix;
    String ratio = "";
    if (ours != null && theirs != null) {
      double quotient = ours.median() / theirs.median();
      ratio = Result.figure(row.unit() == Row.Unit.RATE ? quotient : 1 / quotient);
    }
    System.out.printf(
        "|%s|%s|%s|%s|%s|%s|%n",
        row.title(),
        ours == null ? "" : ours.describe(suffix),
        theirs == null ? "" : theirs.describe(suffix),
        ratio,
        both(Result::microsEach, ours, theirs),
        both(Result::megabytes, ours, theirs));
  }

  private static String both(
      ToDoubleFunction<Result> figure, @Nullable Result ours, @Nullable Result theirs) {
    return Stream.of(ours, theirs)
        .filter(Objects::nonNull)
        .mapToDouble(figure)
        .filter(value -> value > 0)
        .mapToObj(Result::figure)
        .collect(Collectors.joining(" against "));
  }
}
