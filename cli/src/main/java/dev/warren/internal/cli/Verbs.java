package dev.warren.internal.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** Every verb, in the order of {@code warren help}. Only the chosen one is ever instantiated. */
final class Verbs {
  /** A verb under its name, which may be two words. */
  record Entry(String name, Class<? extends Verb> type) {}

  /** The verbs about one subject. */
  record Group(String title, List<Entry> entries) {}

  static final List<Group> GROUPS =
      List.of(
          // The verbs of the launch package go here, as group("Running", verb("cluster up", ...)).
          group("Help", verb("help", HelpVerb.class)));

  private Verbs() {}

  static List<String> names() {
    List<String> names = new ArrayList<>();
    for (Group group : GROUPS) {
      for (Entry entry : group.entries()) {
        names.add(entry.name());
      }
    }
    return names;
  }

  /** A parser around a new instance of the verb. */
  static CommandLine commandLine(String name) {
    CommandLine command = new CommandLine(typeOf(name));
    command.setCommandName("warren " + name);
    // A password or a routing key may start with '@', and the last of two options counts.
    command.setExpandAtFiles(false).setOverwrittenOptionsAllowed(true);
    command.setCaseInsensitiveEnumValuesAllowed(true).setSeparator("=");
    command
        .getCommandSpec()
        .addOption(OptionSpec.builder("-h", "--help", "-?").usageHelp(true).hidden(true).build());
    return command;
  }

  private static Class<? extends Verb> typeOf(String name) {
    for (Group group : GROUPS) {
      for (Entry entry : group.entries()) {
        if (entry.name().equals(name)) {
          return entry.type();
        }
      }
    }
    throw UsageErrors.unknownVerb(name);
  }

  private static Group group(String title, Entry... entries) {
    return new Group(title, List.of(entries));
  }

  private static Entry verb(String name, Class<? extends Verb> type) {
    return new Entry(name, type);
  }
}
