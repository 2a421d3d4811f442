package dev.warren.internal.cli;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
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
          "--token-file",
          "--tls-cacert",
          "--tls-cert",
          "--tls-key");

  private static final Set<String> FLAGS =
      Set.of("--quiet", "--silent", "--no-table-headers", "--tls", "--help");

  static Invocation of(List<String> args) {
    List<String> names = Verbs.names();
    for (int i = 0; i < args.size(); i++) {
      String word = args.get(i);
      if (TAKE_A_VALUE.contains(word)) {
        i++;
      } else if (!word.startsWith("-")) {
        boolean twoWords = i + 1 < args.size() && names.contains(word + " " + args.get(i + 1));
        int end = i + (twoWords ? 2 : 1);
        String verb = String.join(" ", args.subList(i, end));
        if (!names.contains(verb) && i > 0 && mayTakeAValue(args.get(i - 1))) {
          continue;
        }
        List<String> rest = new ArrayList<>(args.subList(0, i));
        rest.addAll(args.subList(end, args.size()));
        return new Invocation(verb, rest);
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

  /** A verb's own option may come first too, and its value is then no misspelt verb. */
  private static boolean mayTakeAValue(String word) {
    return word.startsWith("--") && !word.contains("=") && !FLAGS.contains(word);
  }
}
