package dev.warren.internal.cli;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

@Command(
    description = "Print a script that completes verbs and options in Bash and Zsh.",
    footer = "  source <(warren completion)")
final class CompletionVerb implements Verb {
  @Override
  public int run(Terminal terminal) {
    CommandLine root = new CommandLine(CommandSpec.create());
    for (String name : Verbs.names()) {
      String[] words = name.split(" ", 2);
      if (words.length == 2 && !root.getSubcommands().containsKey(words[0])) {
        root.addSubcommand(words[0], CommandSpec.create());
      }
      CommandLine parent =
          words.length == 1 ? root : requireNonNull(root.getSubcommands().get(words[0]));
      String last = words[words.length - 1];
      parent.addSubcommand(last, Verbs.commandLine(name).setCommandName(last));
    }
    terminal.out().print(AutoComplete.bash("warren", root));
    return ExitCode.OK;
  }
}
