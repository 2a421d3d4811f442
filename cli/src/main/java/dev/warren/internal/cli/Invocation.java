package dev.warren.internal.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A command line, split into the verb and everything that stood before and after it. */
record Invocation(String verb, List<String> arguments) {
  /** The shared options whose value could be mistaken for the verb. */
  private static final Set<String> TAKE_A_VALUE =
      Set.of(
          "-n",
          "--node",
          "-p",
          "--vhost",
          "-t",
          "--timeout",
          "--formatter",
          "--username",
          "--password",
          "--token-file");

  static Invocation of(List<String> args) {
    List<String> names = Verbs.names();
    for (int i = 0; i < args.size(); i++) {
      String word = args.get(i);
      if (TAKE_A_VALUE.contains(word)) {
        i++;
      } else if (!word.startsWith("-")) {
        boolean twoWords = i + 1 < args.size() && names.contains(word + " " + args.get(i + 1));
        int end = i + (twoWords ? 2 : 1);
        List<String> rest = new ArrayList<>(args.subList(0, i));
        rest.addAll(args.subList(end, args.size()));
        return new Invocation(String.join(" ", args.subList(i, end)), rest);
      }
    }
    if (args.contains("--version")) {
      return new Invocation("version", List.of());
    }
    if (args.contains("--help") || args.contains("-h") || args.contains("-?")) {
      return new Invocation("help", List.of());
    }
    throw new CliException(ExitCode.USAGE, "no verb given", "Run 'warren help' to list the verbs.");
  }
}
