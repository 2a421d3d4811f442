package dev.warren.internal.flags;

import static dev.warren.flags.Stability.EXPERIMENTAL;
import static dev.warren.flags.Stability.REQUIRED;
import static dev.warren.flags.Stability.STABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.flags.DeprecationPhase;
import dev.warren.flags.Feature;
import dev.warren.flags.RequireLevel;
import dev.warren.flags.Stability;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CatalogueTest {
  private final Catalogue catalogue =
      of(
          Feature.flag("a", STABLE).dependsOn("base"),
          Feature.flag("base", STABLE),
          Feature.flag("c", STABLE),
          Feature.flag("must", REQUIRED),
          Feature.flag("x", EXPERIMENTAL).dependsOn("base", "old"),
          Feature.deprecated("old", DeprecationPhase.PERMITTED_BY_DEFAULT));

  static Catalogue of(Feature.Builder... features) {
    return new Catalogue(
        Stream.of(features).map(feature -> new Definition(Ids.CORE, feature.build())).toList(),
        List.of());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''|base a c must",
        "none|must",
        "a|base a must",
        "x, c|c must base x",
        "+x,-c|base a must x",
        "-base|c must"
      })
  void choosesANewClustersFlags(String setting, String expected) {
    assertThat(initial(setting).stream().map(Ids::name)).containsExactly(expected.split(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "a,+x|not both",
        "bsae|did you mean 'base'",
        "old|not a feature flag",
        "a,|names ''",
        "-must|'must' is required",
        "+x,-base|cannot leave out 'base', since 'x' is wanted"
      })
  void refusesFaultyInitialFlags(String setting, String reason) {
    assertThatThrownBy(() -> initial(setting)).hasMessageContaining(reason);
  }

  @Test
  void refusesFaultyDeclarations() {
    assertThatThrownBy(
            () ->
                of(
                    Feature.flag("a", STABLE).dependsOn("b"),
                    Feature.flag("b", STABLE).dependsOn("c"),
                    Feature.flag("c", STABLE).dependsOn("b")))
        .hasMessageEndingWith("cycle: b -> c -> b");
    assertThatThrownBy(() -> of(Feature.flag("a", STABLE).dependsOn("gone")))
        .hasMessageContaining("depends on 'gone', which this node lacks");
    assertThatThrownBy(
            () -> of(Feature.flag("a", STABLE), Feature.deprecated("a", DeprecationPhase.REMOVED)))
        .hasMessageContaining("a feature named 'a'");
    assertThatThrownBy(() -> of(Feature.flag("a/b", STABLE)))
        .hasMessageContaining("'a/b' cannot name");
    assertThatThrownBy(() -> Feature.flag("a", STABLE).requireLevel(RequireLevel.HARD))
        .hasMessageContaining("not a required flag");
  }

  @Test
  void foreseesWhatWouldStopAnUpgrade() {
    Catalogue next =
        of(
            Feature.flag("soft", REQUIRED),
            Feature.deprecated("old", DeprecationPhase.DENIED_BY_DEFAULT));
    String old = "warren/old (deprecated)";
    Compatibility plain = new Compatibility(next, new FeatureSettings("", Map.of(), Duration.ZERO));
    assertThat(plain.unsupportedRequiredFlags(Set.of("warren/"), Set.of()))
        .singleElement()
        .asString()
        .contains("'soft', which some members lack");
    assertThat(plain.unsupportedRequiredFlags(Set.of("warren/"), Set.of("warren/soft"))).isEmpty();
    assertThat(plain.deniedUse(old, List.of("queue q"), false, Set.of()).orElseThrow())
        .contains("queue q", "denied by default");
    assertThat(plain.deniedUse(old, List.of("queue q"), true, Set.of())).isEmpty();
    assertThat(
            new Compatibility(next, new FeatureSettings("", Map.of("old", true), Duration.ZERO))
                .deniedUse(old, List.of("queue q"), false, Set.of()))
        .isEmpty();
  }

  private List<String> initial(String setting) {
    return new FeatureSettings(setting, Map.of(), Duration.ZERO).initialFlags(catalogue);
  }

  @Test
  void anUpgradeIsWarnedOfADenialThatARequiredFlagBrings() {
    Catalogue next =
        of(
            Feature.flag("soft", Stability.REQUIRED).dependsOn("old"),
            Feature.deprecated("old", DeprecationPhase.PERMITTED_BY_DEFAULT));
    Compatibility plain = new Compatibility(next, new FeatureSettings("", Map.of(), Duration.ZERO));
    assertThat(
            plain
                .deniedUse("warren/old (deprecated)", List.of("queue q"), true, Set.of("warren/"))
                .orElseThrow())
        .contains("queue q", "'soft'");
  }
}
