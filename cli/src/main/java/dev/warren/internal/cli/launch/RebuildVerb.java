package dev.warren.internal.cli.launch;

import dev.warren.internal.broker.messaging.Departure;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import dev.warren.internal.cli.output.Format;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.UserText;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.Keys;
import dev.warren.internal.membership.DataFolder;
import dev.warren.internal.membership.Rebuild;
import dev.warren.internal.server.Build;
import dev.warren.internal.server.Inventory;
import dev.warren.internal.server.UpgradeCheck;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologySection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Make a stopped node a new cluster of one, with the data that it has.",
      "For a majority that is lost for good, or a lone node with a damaged log. Without --force it only says what would be kept and lost."
    },
    footer =
        "  warren rebuild_cluster --config /etc/warren/warren.conf%n  warren rebuild_cluster --config /etc/warren/warren.conf --force")
public final class RebuildVerb implements Verb {
  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The node's configuration, as given to server.")
  private @Nullable Path file;

  @Option(names = "--force", description = "Do it.")
  private boolean force;

  @Override
  public int run(Terminal terminal) {
    Configuration config =
        file == null ? Configuration.of(Map.of()) : ConfigFile.load(file, terminal);
    Path dataFolder = config.get(Keys.DATA_DIR);
    if (!Files.isDirectory(dataFolder)) {
      throw new CliException(
          ExitCode.NO_INPUT,
          "there is no data folder " + UserText.quote(dataFolder.toString()),
          "Name the node's configuration with --config.");
    }
    if (terminal.isWholeProcess()) {
      Logging.silence();
    }
    Output output = new Output(terminal, Format.TABLE, false, true);
    try (DataFolder folder = DataFolder.open(dataFolder, config.get(Keys.NODE_NAME))) {
      UpgradeCheck check = UpgradeCheck.of(Build.CURRENT, config);
      Rebuild rebuild =
          new Rebuild(folder, Build.CURRENT.sections(), needs -> check.against(needs).obstacles());
      describe(rebuild, folder.id().name(), output);
      if (!force) {
        throw new CliException(
            ExitCode.USAGE,
            "nothing was changed",
            "Add --force to rebuild the cluster from this node.");
      }
      String clusterId =
          rebuild.perform(
              config.advertisedAddress(config.get(Keys.CLUSTER_LISTENER).port()),
              TopologySection.INSTANCE,
              Departure.ofAllBut(folder.id().name(), Topology.of(rebuild.view())));
      output.section(
          "Done",
          List.of(
              folder.id().name()
                  + " is the only member of the new cluster "
                  + clusterId
                  + ". Start it.",
              "Its earlier metadata is in " + folder.root().resolve("former") + ".",
              "Once it serves, start the other nodes with empty data folders, and grow the quorum queues on to them."));
    }
    return ExitCode.OK;
  }

  private static void describe(Rebuild rebuild, String name, Output output) {
    List<String> inventory = Inventory.of(rebuild.view());
    output.section(
        "Kept",
        List.of(
            "Everything up to log index %d, written at %s: %s."
                .formatted(
                    rebuild.view().index(),
                    rebuild.lastEntryTime(),
                    inventory.isEmpty() ? "nothing" : String.join(", ", inventory)),
            "That includes any last changes that were never acknowledged.",
            "The persistent messages of the durable queues that live on " + name + "."));
    List<String> lost =
        new ArrayList<>(
            List.of(
                "Any change that was acknowledged after that. Of several survivors, use the one with the highest index."));
    rebuild.damage().forEach(damage -> lost.add("Damage: " + damage + "."));
    if (!rebuild.otherMembers().isEmpty()) {
      lost.add(
          "The members "
              + String.join(", ", rebuild.otherMembers())
              + ". If a majority of them ever start with their old data, they are a cluster apart from "
              + name
              + ".");
      lost.add(
          "The messages that only those members have. A replicated queue carries on from the copy on "
              + name
              + ", even a stale one, and a durable queue with no copy there starts again, empty.");
    }
    output.section("Lost", lost);
  }
}
