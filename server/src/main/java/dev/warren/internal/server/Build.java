package dev.warren.internal.server;

import dev.warren.internal.common.Release;
import dev.warren.internal.membership.Capabilities;
import dev.warren.internal.membership.RosterSection;
import dev.warren.internal.membership.groups.GroupSection;
import dev.warren.internal.store.Section;
import dev.warren.internal.topology.TopologySection;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a build of Warren adds to the replicated state machine.
 *
 * @param machineVersionMax raised by each release that adds a command or changes what one does
 * @param extraSections those that a test adds, to stand for a later release
 */
public record Build(String version, int machineVersionMax, List<Section<?>> extraSections) {
  public static final Build CURRENT = new Build(Release.version(), 1, List.of());

  /** Every section of the state machine. */
  public List<Section<?>> sections() {
    return Stream.concat(
            Stream.of(roster(), GroupSection.INSTANCE, TopologySection.INSTANCE),
            extraSections.stream())
        .toList();
  }

  RosterSection roster() {
    return new RosterSection(states -> Set.of());
  }

  Capabilities capabilities() {
    return new Capabilities(version, machineVersionMax, Set.of());
  }
}
