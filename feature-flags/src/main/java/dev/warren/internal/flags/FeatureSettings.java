package dev.warren.internal.flags;

import dev.warren.flags.Stability;
import dev.warren.internal.common.UserText;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What a node's configuration says about features.
 *
 * @param initial the flags of a new cluster: {@code a,b} or {@code none} in place of the stable
 *     ones, {@code +a,-b} to adjust them, or empty
 * @param permits by the name of a deprecated feature
 * @param stepTimeout how long the members may take over one migration or one check of use
 */
public record FeatureSettings(String initial, Map<String, Boolean> permits, Duration stepTimeout) {
  public FeatureSettings {
    permits = Collections.unmodifiableMap(new TreeMap<>(permits));
  }

  /** The ids that a new cluster enables, each after its dependencies. Refuses a faulty setting. */
  List<String> initialFlags(Catalogue catalogue) {
    List<String> words =
        initial.isEmpty() || initial.equals(Ids.NONE)
            ? List.of()
            : List.of(initial.split("\\s*,\\s*", -1));
    long signed =
        words.stream().filter(word -> word.startsWith("+") || word.startsWith("-")).count();
    if (signed != 0 && signed != words.size()) {
      throw Refuse.invalid(
          "feature_flags.initial either lists flags (a,b) or adjusts the stable ones (+a,-b), not both");
    }
    Set<String> wanted = new TreeSet<>();
    Set<String> unwanted = new TreeSet<>();
    for (String word : words) {
      (word.startsWith("-") ? unwanted : wanted)
          .add(flagNamed(catalogue, signed == 0 ? word : word.substring(1)));
    }
    List<String> chosen = new ArrayList<>();
    for (Definition flag : catalogue.all()) {
      Optional<String> obstacle =
          Dependencies.inOrder(List.of(flag.id()), catalogue::dependsOn).stream()
              .filter(unwanted::contains)
              .findFirst();
      boolean must = wanted.contains(flag.id()) || flag.is(Stability.REQUIRED);
      if (must && obstacle.isPresent()) {
        throw Refuse.invalid(
            "feature_flags.initial cannot leave out %s, since %s is %s",
            Ids.quote(obstacle.get()),
            Ids.quote(flag.id()),
            flag.is(Stability.REQUIRED) ? "required" : "wanted");
      }
      if (must
          || (flag.is(Stability.STABLE)
              && obstacle.isEmpty()
              && (initial.isEmpty() || signed > 0))) {
        chosen.add(flag.id());
      }
    }
    return Dependencies.inOrder(chosen, catalogue::dependsOn).stream().filter(Ids::isFlag).toList();
  }

  private static String flagNamed(Catalogue catalogue, String name) {
    Definition flag = catalogue.named(name);
    if (flag == null || !Ids.isFlag(flag.id())) {
      throw Refuse.invalid(
          "feature_flags.initial names %s, which is not a feature flag of this node%s",
          UserText.quote(name), flag == null ? Refuse.suggestion(name, catalogue.names()) : "");
    }
    return flag.id();
  }
}
