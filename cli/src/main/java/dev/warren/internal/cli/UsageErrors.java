package dev.warren.internal.cli;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.Spelling;
import dev.warren.internal.common.UserText;
import java.util.List;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns a faulty command line into two lines: what is wrong, and what to try. */
final class UsageErrors {
  private UsageErrors() {}

  static CliException unknownVerb(String word) {
    List<String> longer = Verbs.names().stream().filter(n -> n.startsWith(word + " ")).toList();
    String hint =
        longer.isEmpty()
            ? Spelling.nearest(word, Verbs.names())
                .map(name -> "Did you mean '" + name + "'? ")
                .orElse("")
            : "Did you mean '" + String.join("' or '", longer) + "'? ";
    return new CliException(
        ExitCode.USAGE,
        "there is no verb " + UserText.quote(word),
        hint + "Run 'warren help' to list the verbs.");
  }

  static CliException of(ParameterException failure, String verb, boolean takesSecret) {
    return new CliException(
        ExitCode.USAGE, problem(failure, takesSecret), "Run 'warren help " + verb + "' for usage.");
  }

  private static String problem(ParameterException failure, boolean takesSecret) {
    if (!(failure instanceof UnmatchedArgumentException unmatched)) {
      String message = Futures.describe(failure);
      return UserText.escape(Character.toLowerCase(message.charAt(0)) + message.substring(1));
    }
    if (!unmatched.isUnknownOption()) {
      return "too many arguments";
    }
    if (takesSecret) {
      return "unknown option; put -- before a password that starts with a dash";
    }
    String option = unmatched.getUnmatched().get(0).split("=", 2)[0];
    return "unknown option "
        + UserText.quote(option)
        + Spelling.nearest(option, failure.getCommandLine().getCommandSpec().optionsMap().keySet())
            .map(name -> "; did you mean " + name + "?")
            .orElse("");
  }
}
