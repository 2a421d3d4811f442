package dev.warren.system.campaign;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.testcluster.patch.Patches;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/** The life of one cluster: it starts, takes its rounds under the workload, and is judged. */
record Campaign(String name, int size, long seed, List<Round> rounds, Patches patches) {
  private static final Path FOLDER = Path.of("target", "campaign").toAbsolutePath();

  /** Whether to keep the history and the logs of a run that passes. */
  private static final boolean KEEP = Boolean.getBoolean("campaign.keep");

  Verdict run() throws IOException {
    return run(Deadline.after(Duration.ofDays(1)));
  }

  /** Begins no round after the deadline. */
  Verdict run(Deadline deadline) throws IOException {
    Path folder = FOLDER.resolve(name);
    DurableFiles.deleteTree(folder);
    Files.createDirectories(folder);
    var random = new Random(new SplittableRandom(seed).nextLong());
    var history = new History();
    Verdict verdict;
    try (var nodes = new Nodes(size, patches.writeAgent(folder.resolve("agent.jar")), random)) {
      try {
        nodes.start();
        play(nodes, history, random, deadline);
        new FinalReading(nodes, history).take();
      } catch (RuntimeException unfit) {
        history.incident(unfit.toString());
      }
      List<String> hadFullDisk =
          history.all(Event.Disturbance.class).stream()
              .filter(each -> each.kind().equals(Fault.FULL_DISK.name()))
              .flatMap(each -> each.nodes().stream())
              .toList();
      nodes.reportsOfDamage(hadFullDisk).forEach(history::incident);
      verdict = Verdict.of(history);
      if (KEEP || !verdict.summary().isEmpty()) {
        verdict.save(folder);
        nodes.saveLogs(folder);
        System.out.println("The history and the nodes' logs are in " + folder);
        return verdict;
      }
    }
    DurableFiles.deleteTree(folder);
    return verdict;
  }

  private void play(Nodes nodes, History history, Random random, Deadline deadline) {
    var nemesis = new Nemesis(nodes, history);
    try (var workload = new Workload(nodes, history, random)) {
      nemesis.awaitWhole();
      for (int i = 0; i < rounds.size() && !deadline.hasPassed(); i++) {
        System.out.printf(
            "%s, %d nodes, round %d at %d s: %s%n",
            name, size, i + 1, history.now() / 1_000_000, rounds.get(i));
        nemesis.play(rounds.get(i));
      }
    }
  }
}
