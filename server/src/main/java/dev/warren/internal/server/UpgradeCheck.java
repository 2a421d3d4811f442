package dev.warren.internal.server;

import dev.warren.admin.v1.UpgradeFacts;
import dev.warren.internal.common.UserText;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.Keys;
import dev.warren.internal.flags.Catalogue;
import dev.warren.internal.flags.Compatibility;
import dev.warren.internal.membership.Capabilities;
import dev.warren.internal.membership.DataFolder;
import dev.warren.internal.proto.membership.MembershipProtos.Needs;
import dev.warren.internal.routing.Plugins;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Tells beforehand what a build would make of a cluster or a data folder. Changes nothing. */
public final class UpgradeCheck {
  private final Capabilities capabilities;
  private final Compatibility compatibility;

  /** What would keep the build from serving, and what else an operator should know. */
  public record Outcome(List<String> obstacles, List<String> notes) {}

  private UpgradeCheck(Capabilities capabilities, Compatibility compatibility) {
    this.capabilities = capabilities;
    this.compatibility = compatibility;
  }

  public static UpgradeCheck of(Build build, Configuration config) {
    try (Plugins plugins = Plugins.open(config.get(Keys.PLUGINS_DIR).orElse(null))) {
      Catalogue catalogue = build.catalogue(plugins);
      return new UpgradeCheck(
          build.capabilities(catalogue),
          new Compatibility(catalogue, new NodeSettings(config).features()));
    }
  }

  public Outcome against(Path folder) {
    return against(DataFolder.peekNeeds(folder));
  }

  public Outcome against(Needs needs) {
    return outcome(needs, List.of(), List.of());
  }

  public Outcome against(UpgradeFacts cluster) {
    List<String> obstacles =
        new ArrayList<>(
            compatibility.unsupportedRequiredFlags(
                Set.copyOf(cluster.getNeededList()), Set.copyOf(cluster.getSupportedList())));
    for (UpgradeFacts.Use use : cluster.getUsesList()) {
      compatibility
          .deniedUse(
              use.getId(),
              use.getUsedByList(),
              use.getPermittedByOverride(),
              Set.copyOf(cluster.getNeededList()))
          .ifPresent(obstacles::add);
    }
    Needs needs =
        Needs.newBuilder()
            .setMachineVersion(cluster.getMachineVersion())
            .addAllFeatures(cluster.getNeededList())
            .build();
    return outcome(needs, obstacles, cluster.getWarningsList());
  }

  private Outcome outcome(Needs needs, List<String> moreObstacles, List<String> moreNotes) {
    Set<String> needed = Set.copyOf(needs.getFeaturesList());
    List<String> obstacles = new ArrayList<>(compatibility.disabledHardFlags(needed));
    Optional.ofNullable(capabilities.shortfall("this build", needs)).ifPresent(obstacles::add);
    obstacles.addAll(moreObstacles);
    List<String> notes = new ArrayList<>(moreNotes);
    for (String flag : compatibility.flagsToEnable(needed)) {
      notes.add(
          "the first upgraded node will enable the required feature flag " + UserText.quote(flag));
    }
    if (needs.getMachineVersion() > 0
        && capabilities.machineVersionMax() > needs.getMachineVersion()) {
      notes.add(
          "once the last node is upgraded, the state machine moves from version %d to %d, and no node can go back"
              .formatted(needs.getMachineVersion(), capabilities.machineVersionMax()));
    }
    return new Outcome(obstacles, notes);
  }
}
