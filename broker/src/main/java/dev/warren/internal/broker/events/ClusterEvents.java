package dev.warren.internal.broker.events;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.broker.Broker;
import dev.warren.internal.flags.FeatureSection;
import dev.warren.internal.flags.FeatureStatus;
import dev.warren.internal.flags.Features;
import dev.warren.internal.flags.Registry;
import dev.warren.internal.flags.Verdict;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.membership.Roster;
import dev.warren.internal.membership.RosterSection;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.StoreView;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;

/** The events about members, feature flags and deprecations that lie between two states. */
final class ClusterEvents {
  private ClusterEvents() {}

  static boolean concerns(Change change) {
    return change instanceof Roster.MemberEnrolled
        || change instanceof Roster.MemberRemoved
        || change instanceof FeatureSection.FeaturesChanged;
  }

  static void between(StoreView before, StoreView after, Broker broker, Consumer<Event> out) {
    onlyIn(before, after)
        .forEach(node -> out.accept(new Event("node.deleted").put("node", node.name())));
    onlyIn(after, before)
        .forEach(node -> out.accept(new Event("node.added").put("node", node.name())));
    broker
        .features()
        .map(Features::board)
        .ifPresent(board -> features(board.registryAt(before), board.registryAt(after), out));
  }

  private static List<NodeId> onlyIn(StoreView one, StoreView other) {
    Set<NodeId> others = other.get(RosterSection.KEY).members().keySet();
    return one.get(RosterSection.KEY).members().keySet().stream()
        .filter(node -> !others.contains(node))
        .toList();
  }

  private static void features(Registry before, Registry after, Consumer<Event> out) {
    for (FeatureStatus flag : after.flags()) {
      FeatureStatus was = before.find(flag.name()).orElse(null);
      if (was == null) {
        out.accept(about("feature_flag.declared", flag));
      }
      if (flag.state() == FeatureStatus.State.ENABLED
          && (was == null || was.state() != flag.state())) {
        out.accept(about("feature_flag.enabled", flag));
      }
    }
    for (FeatureStatus feature : after.deprecated()) {
      Verdict now = requireNonNull(feature.verdict());
      Verdict was = before.find(feature.name()).map(FeatureStatus::verdict).orElse(null);
      if (was == null || was.phase() != now.phase()) {
        out.accept(about("feature.deprecated", feature));
      }
      if (now.permitted() != (was == null || was.permitted())) {
        out.accept(about(now.permitted() ? "feature.permitted" : "feature.denied", feature));
      }
    }
  }

  private static Event about(String key, FeatureStatus feature) {
    Event event = new Event(key).put("name", feature.name()).put("provided_by", feature.provider());
    if (feature.stability() != null) {
      event.put("stability", feature.stability().name().toLowerCase(Locale.ROOT));
    }
    if (feature.verdict() != null) {
      event.put("deprecation_phase", feature.verdict().phase().name().toLowerCase(Locale.ROOT));
    }
    return event;
  }
}
