package dev.warren.internal.flags;

import dev.warren.flags.Stability;
import dev.warren.internal.membership.DataFolder;
import dev.warren.internal.proto.flags.StoredFeature;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Whether this release and its plugins can take over what another has left. Changes nothing. */
public final class Compatibility {
  private final Catalogue catalogue;
  private final FeatureSettings settings;

  public Compatibility(Catalogue catalogue, FeatureSettings settings) {
    this.catalogue = catalogue;
    this.settings = settings;
  }

  /** Refuses a folder that lacks a hard required flag, and for a new one faulty initial flags. */
  public void checkBoot(DataFolder folder) {
    if (!folder.hasLog()) {
      settings.initialFlags(catalogue);
    }
    List<String> obstacles = disabledHardFlags(folder.neededFeatures());
    if (!obstacles.isEmpty()) {
      throw Refuse.conflict(
          "%s. Nothing in %s was changed", String.join("; ", obstacles), folder.root());
    }
  }

  /** Takes the ids that the cluster needs. */
  public List<String> disabledHardFlags(Set<String> needed) {
    return missing(needed)
        .filter(Definition::isHardRequired)
        .map(Compatibility::disabledRequired)
        .toList();
  }

  /** The required flags that this release would enable as it starts, by name. */
  public List<String> flagsToEnable(Set<String> needed) {
    return missing(needed)
        .filter(flag -> !flag.isHardRequired())
        .map(flag -> flag.feature().name())
        .toList();
  }

  /**
   * Required flags that would keep an upgraded node from serving until the others are upgraded too.
   */
  public List<String> unsupportedRequiredFlags(Set<String> needed, Set<String> supportedByAll) {
    return missing(needed)
        .filter(flag -> !flag.isHardRequired() && !supportedByAll.contains(flag.id()))
        .map(
            flag ->
                "this release requires the feature flag "
                    + Ids.quote(flag.id())
                    + ", which some members lack; upgrade them to a release in between, or stop them all for the upgrade")
        .toList();
  }

  /** Why a feature's use would keep this release from serving, if it would. */
  public Optional<String> deniedUse(
      String id, List<String> users, boolean permittedByOverride, Set<String> needed) {
    Optional<Definition> denier =
        missing(needed)
            .filter(
                flag -> Dependencies.inOrder(List.of(flag.id()), catalogue::dependsOn).contains(id))
            .findFirst();
    if (denier.isPresent()) {
      return Optional.of(
          Refuse.inUse(id, users).getMessage()
              + ", and this release requires the feature flag "
              + Ids.quote(denier.get().id())
              + ", which denies it");
    }
    Definition feature = catalogue.get(id);
    StoredFeature stored =
        permittedByOverride
            ? StoredFeature.newBuilder().setPermitted(true).build()
            : StoredFeature.getDefaultInstance();
    return Optional.ofNullable(feature)
        .map(
            known ->
                Verdict.of(
                    Ids.name(id), known.feature(), stored, settings.permits().get(Ids.name(id))))
        .filter(verdict -> !verdict.permitted())
        .map(
            verdict ->
                Refuse.inUse(id, users).getMessage()
                    + ", and in this release "
                    + verdict.message());
  }

  /** A provider that the cluster has never met has stored nothing that needs migrating. */
  private Stream<Definition> missing(Set<String> needed) {
    return catalogue.all().stream()
        .filter(
            flag ->
                flag.is(Stability.REQUIRED)
                    && needed.contains(Ids.ofProvider(flag.provider()))
                    && !needed.contains(flag.id()));
  }

  static String disabledRequired(Definition flag) {
    return "disabled_required_feature_flag: this release of %s requires the feature flag %s; on the previous release, with this node running, run enable_feature_flag %s"
        .formatted(flag.provider(), Ids.quote(flag.id()), Ids.qualified(flag.id()));
  }
}
