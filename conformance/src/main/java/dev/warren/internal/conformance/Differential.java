package dev.warren.internal.conformance;

import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;

/** The command: {@code Differential URI URI FIRST_SEED COUNT [--texts] [--shrink] [--trace]}. */
public final class Differential {
  private static final String USAGE =
      """
      Usage: Differential URI URI FIRST_SEED COUNT [--texts] [--shrink] [--trace]
      The URIs must name different vhosts or brokers. Queues and exchanges named diff.* are replaced.
        --texts   compare reply texts as well as codes
        --shrink  leave out the operations that a difference does not need
        --trace   print each operation and what the first broker answered""";
  private static final Set<String> FLAGS = Set.of("--texts", "--shrink", "--trace");
  private static final int QUICK_ROUNDS = 2;
  private static final int PATIENT_ROUNDS = 20;

  /** The operations up to the first one whose outcomes differ, and those outcomes. */
  private record Difference(List<Operation> prefix, List<String> first, List<String> second) {}

  private final Target first;
  private final Target second;
  private final Set<String> flags;

  private Differential(String firstUri, String secondUri, Set<String> flags) {
    this.first = new Target(firstUri, flags.contains("--texts"));
    this.second = new Target(secondUri, flags.contains("--texts"));
    this.flags = flags;
  }

  /** Exits with 0 if the brokers agree, 1 if they differ, and 2 if they could not be compared. */
  public static void main(String[] args) {
    Set<String> flags = Arrays.stream(args).skip(4).collect(Collectors.toSet());
    if (args.length < 4
        || !args[2].matches("\\d{1,18}")
        || !args[3].matches("[1-9]\\d{0,8}")
        || !FLAGS.containsAll(flags)) {
      System.err.println(USAGE);
      System.exit(2);
    }
    try {
      Differential differential = new Differential(args[0], args[1], flags);
      System.exit(differential.agree(Long.parseLong(args[2]), Integer.parseInt(args[3])) ? 0 : 1);
    } catch (CompletionException | IllegalArgumentException e) {
      System.err.println("Could not compare: " + e.getMessage());
      System.exit(2);
    }
  }

  private boolean agree(long firstSeed, int count) {
    int differing = 0;
    int replayed = 0;
    for (long seed = firstSeed; seed < firstSeed + count; seed++) {
      List<Operation> script = Script.of(seed);
      if (compare(seed, script, QUICK_ROUNDS).isEmpty()) {
        continue;
      }
      // No reply says that a broker is at rest, so a difference has to survive a slower replay.
      Optional<Difference> difference = compare(seed, script, PATIENT_ROUNDS);
      if (difference.isPresent()) {
        differing++;
        print(seed, flags.contains("--shrink") ? shrink(seed, difference.get()) : difference.get());
      } else {
        replayed++;
        System.out.println("Seed " + seed + " differed once, and agreed on a slower replay.");
      }
    }
    System.out.printf(
        "%d seeds: %d differ, %d agreed only on a slower replay.%n", count, differing, replayed);
    return differing == 0;
  }

  private Optional<Difference> compare(long seed, List<Operation> script, int quietRounds) {
    var playing = start(seed, first, script, quietRounds);
    var alsoPlaying = start(seed, second, script, quietRounds);
    CompletableFuture.allOf(playing, alsoPlaying).join();
    for (int step = 0; step < script.size(); step++) {
      List<String> one = playing.join().get(step);
      List<String> other = alsoPlaying.join().get(step);
      if (flags.contains("--trace")) {
        System.out.println(script.get(step));
        printIndented(one);
      }
      if (!one.equals(other)) {
        return Optional.of(new Difference(script.subList(0, step + 1), one, other));
      }
    }
    return Optional.empty();
  }

  private static CompletableFuture<List<List<String>>> start(
      long seed, Target target, List<Operation> script, int quietRounds) {
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return new Player(target, quietRounds).play(script);
          } catch (IOException | TimeoutException | ShutdownSignalException e) {
            Throwable cause = e.getMessage() == null && e.getCause() != null ? e.getCause() : e;
            throw new CompletionException("seed " + seed + " on " + target + ": " + cause, e);
          }
        },
        task -> new Thread(task, "player").start());
  }

  /** Tries without runs of operations, from long runs down to single ones. */
  private Difference shrink(long seed, Difference found) {
    Difference smallest = found;
    for (int run = found.prefix().size() / 2; run > 0; run /= 2) {
      for (int end = smallest.prefix().size() - 1;
          end >= run;
          end = Math.min(end - run, smallest.prefix().size() - 1)) {
        List<Operation> fewer = new ArrayList<>(smallest.prefix());
        fewer.subList(end - run, end).clear();
        smallest = compare(seed, fewer, QUICK_ROUNDS).orElse(smallest);
      }
    }
    return compare(seed, smallest.prefix(), PATIENT_ROUNDS).orElse(found);
  }

  private void print(long seed, Difference difference) {
    System.out.printf(
        "Seed %d differs at the last of these %d operations:%n", seed, difference.prefix().size());
    printIndented(difference.prefix());
    System.out.println(first + " answered:");
    printIndented(difference.first());
    System.out.println(second + " answered:");
    printIndented(difference.second());
  }

  private static void printIndented(List<?> lines) {
    lines.forEach(line -> System.out.println("    " + line));
  }
}
