package dev.warren.internal.cli;

import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Parameters;

@Command(
    description = "List the verbs, or describe one.",
    footer = {"  warren help", "  warren help route"})
final class HelpVerb implements Verb {
  private static final int WIDTH_CHARS = 100;

  @Parameters(paramLabel = "VERB", arity = "0..2", description = "The verb to describe.")
  private List<String> words = new ArrayList<>();

  @Override
  public int run(Terminal terminal) {
    if (words.isEmpty()) {
      listVerbs(terminal.out());
    } else {
      describe(Verbs.commandLine(String.join(" ", words)), terminal);
    }
    return ExitCode.OK;
  }

  static void describe(CommandLine command, Terminal terminal) {
    var usage = command.getCommandSpec().usageMessage();
    usage.width(WIDTH_CHARS).longOptionsMaxWidth(30).abbreviateSynopsis(true).sortOptions(false);
    usage.descriptionHeading("%n").parameterListHeading("%nArguments:%n");
    usage.optionListHeading("%nOptions:%n");
    if (usage.footer().length > 0 && usage.footerHeading().isEmpty()) {
      usage.footerHeading("%nExamples:%n");
    }
    command.setSeparator(" ").usage(terminal.out(), Ansi.OFF);
  }

  private static void listVerbs(PrintWriter out) {
    out.println("Usage: warren [OPTIONS] VERB [ARGUMENTS]");
    for (Verbs.Group group : Verbs.GROUPS) {
      out.println();
      out.println(group.title() + ":");
      for (Verbs.Entry entry : group.entries()) {
        String[] description = entry.type().getAnnotation(Command.class).description();
        out.printf("  %-32s %s%n", entry.name(), description[0]);
      }
    }
    out.println();
    out.println("Run 'warren help VERB' for a verb's arguments, options and examples.");
  }
}
