package dev.warren.internal.conformance;

import java.util.List;

/** Everything that a script may declare. It is all deleted before and after each script. */
final class Names {
  static final List<String> QUEUES = List.of("diff.q0", "diff.q1", "diff.q2");
  static final List<String> EXCHANGES = List.of("diff.x0", "diff.x1", "diff.x2");

  private Names() {}

  /** The fanout exchange, and the queue behind it, that take this queue's dead letters alone. */
  static String deadLettersOf(String queue) {
    return queue + ".dead";
  }

  static List<String> deadLetters() {
    return QUEUES.stream().map(Names::deadLettersOf).toList();
  }
}
