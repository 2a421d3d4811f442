package dev.warren.internal.flags;

import dev.warren.flags.Feature;
import dev.warren.flags.Stability;
import dev.warren.internal.common.UserText;
import dev.warren.internal.membership.Roster;
import dev.warren.internal.membership.RosterSection;
import dev.warren.internal.proto.flags.Declaration;
import dev.warren.internal.proto.flags.Step;
import dev.warren.internal.proto.flags.StoredFeature;
import dev.warren.internal.proto.flags.StoredFeatures;
import dev.warren.internal.store.SectionStates;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every feature as one node sees it at one moment: its code, its cluster's state, its settings.
 * Immutable.
 */
public final class Registry {
  private final Catalogue catalogue;
  private final Map<String, Boolean> permits;
  private final StoredFeatures stored;
  private final Roster roster;
  private final Map<String, FeatureStatus> byId = new HashMap<>();
  private final Map<String, FeatureStatus> byName = new TreeMap<>();

  Registry(Catalogue catalogue, Map<String, Boolean> permits, SectionStates states) {
    this.catalogue = catalogue;
    this.permits = permits;
    this.stored = states.state(FeatureSection.INSTANCE);
    this.roster = states.state(RosterSection.KEY);
    // Operators' flags come first, so that no upgrade takes a name from the applications watching
    // it.
    Stream.of(
            stored.getFeaturesMap().keySet().stream().filter(Ids::isOperators),
            catalogue.all().stream().map(Definition::id),
            Stream.concat(
                    stored.getFeaturesMap().keySet().stream(),
                    roster.members().values().stream()
                        .flatMap(member -> member.capabilities().features().stream()))
                .filter(Ids::isFlag)
                .sorted())
        .flatMap(ids -> ids)
        .distinct()
        .forEachOrdered(this::add);
  }

  private void add(String id) {
    String name = byName.containsKey(Ids.name(id)) ? Ids.qualified(id) : Ids.name(id);
    StoredFeature record = record(id);
    Definition definition = catalogue.get(id);
    Feature code = definition == null ? null : definition.feature();
    Verdict verdict =
        Verdict.of(name, code, record, permits.get(Ids.isOperators(id) ? name : Ids.name(id)));
    FeatureStatus status;
    if (code != null) {
      Stability stability = code.stability().orElse(null);
      status =
          new FeatureStatus(
              id,
              name,
              state(id),
              stability,
              stability == Stability.REQUIRED ? code.requireLevel() : null,
              code.description(),
              code.docUrl(),
              catalogue.dependsOn(id),
              verdict);
    } else {
      Declaration declared = record.getDeclaration();
      status =
          new FeatureStatus(
              id,
              name,
              state(id),
              record.hasDeclaration() ? Stability.valueOf(declared.getStability()) : null,
              null,
              declared.getDescription(),
              "",
              List.copyOf(declared.getDependsOnList()),
              verdict);
    }
    byId.put(id, status);
    byName.put(name, status);
  }

  private FeatureStatus.State state(String id) {
    Step step = step();
    if (record(id).getEnabled()) {
      return FeatureStatus.State.ENABLED;
    } else if (step != null && step.getMigrate() && step.getFeature().equals(id)) {
      return FeatureStatus.State.STATE_CHANGING;
    }
    return lack(id, false) == null ? FeatureStatus.State.DISABLED : FeatureStatus.State.UNAVAILABLE;
  }

  /** By name. */
  public List<FeatureStatus> flags() {
    return byName.values().stream().filter(FeatureStatus::isFlag).toList();
  }

  /** Deprecated features and deprecated flags, by name. */
  public List<FeatureStatus> deprecated() {
    return byName.values().stream().filter(status -> status.verdict() != null).toList();
  }

  /** Takes the plain name or {@code PROVIDER/NAME}. */
  public Optional<FeatureStatus> find(String name) {
    return Optional.ofNullable(byName.get(name))
        .or(
            () ->
                byId.values().stream()
                    .filter(status -> Ids.qualified(status.id()).equals(name))
                    .findFirst());
  }

  /** What was decided in this cluster, as phrases for an operator who is about to lose it. */
  public List<String> decisions() {
    return byName.values().stream()
        .filter(
            status -> {
              StoredFeature record = record(status.id());
              boolean asInAnyNewCluster =
                  record.getInitial() && status.stability() != Stability.EXPERIMENTAL;
              return record.hasDeclaration()
                  || record.hasDeprecation()
                  || record.hasPermitted()
                  || (record.getEnabled()
                      && !asInAnyNewCluster
                      && status.stability() != Stability.REQUIRED);
            })
        .map(
            status ->
                "the state of the "
                    + (status.isFlag() ? "feature flag " : "deprecated feature ")
                    + UserText.quote(status.name()))
        .toList();
  }

  FeatureStatus named(String name) {
    return find(name)
        .orElseThrow(
            () ->
                Refuse.unsupported(
                    "no feature flag or deprecated feature is named "
                        + UserText.quote(name)
                        + Refuse.suggestion(name, byName.keySet())));
  }

  FeatureStatus get(String id) {
    FeatureStatus status = byId.get(id);
    if (status == null) {
      throw Refuse.unsupported(notHere(id));
    }
    return status;
  }

  /** Why the feature cannot be enabled or denied from this node, or null if it can. */
  @Nullable String lack(String id, boolean founding) {
    String lack = Attempts.lack(roster, id, founding);
    return lack == null && !Ids.isOperators(id) && catalogue.get(id) == null ? notHere(id) : lack;
  }

  private static String notHere(String id) {
    return "this node lacks "
        + Ids.quote(id)
        + "; ask one that has the plugin "
        + UserText.quote(Ids.provider(id));
  }

  boolean isOf(SectionStates states) {
    return stored.equals(states.state(FeatureSection.INSTANCE))
        && roster.equals(states.state(RosterSection.KEY));
  }

  Catalogue catalogue() {
    return catalogue;
  }

  StoredFeatures stored() {
    return stored;
  }

  Roster roster() {
    return roster;
  }

  StoredFeature record(String id) {
    return FeatureSection.record(stored, id);
  }

  /** The step that waits for the members, if any. */
  @Nullable Step step() {
    return stored.hasAttempt() ? stored.getAttempt().getSteps(0) : null;
  }

  /** Names that step; 0 if there is none. */
  long round() {
    return stored.getAttempt().getRound();
  }
}
