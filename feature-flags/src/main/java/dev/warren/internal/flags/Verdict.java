package dev.warren.internal.flags;

import dev.warren.flags.DeprecationPhase;
import dev.warren.flags.Feature;
import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.flags.StoredFeature;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whether one node permits a deprecated feature, and why.
 *
 * @param message what a user of the feature is told
 */
public record Verdict(DeprecationPhase phase, boolean permitted, Ground ground, String message) {
  /** What can decide, the strongest first. */
  public enum Ground {
    PHASE,
    FEATURE_FLAG,
    OVERRIDE,
    CONFIGURATION,
    DEFAULT
  }

  /** Null if the feature is not deprecated. Takes the node's own setting, if it has one. */
  static @Nullable Verdict of(
      String name, @Nullable Feature code, StoredFeature stored, @Nullable Boolean configured) {
    DeprecationPhase phase =
        Stream.concat(
                code == null ? Stream.empty() : code.phase().stream(),
                stored.hasDeprecation()
                    ? Stream.of(DeprecationPhase.valueOf(stored.getDeprecation().getPhase()))
                    : Stream.empty())
            .max(Comparator.naturalOrder())
            .orElse(null);
    if (phase == null) {
      return null;
    }
    Ground ground;
    boolean permitted = false;
    if (isFinal(phase)) {
      ground = Ground.PHASE;
    } else if (!stored.getDeniedFor().isEmpty()) {
      ground = Ground.FEATURE_FLAG;
    } else if (stored.hasPermitted()) {
      ground = Ground.OVERRIDE;
      permitted = stored.getPermitted();
    } else if (configured != null) {
      ground = Ground.CONFIGURATION;
      permitted = configured;
    } else {
      ground = Ground.DEFAULT;
      permitted = phase == DeprecationPhase.PERMITTED_BY_DEFAULT;
    }
    String custom = stored.getDeprecation().getMessage();
    if (custom.isEmpty() && code != null) {
      Feature.Messages messages = code.messages();
      custom =
          permitted
              ? messages.whenPermitted()
              : isFinal(phase) ? messages.whenRemoved() : messages.whenDenied();
    }
    String standing =
        "the feature "
            + UserText.quote(name)
            + " is deprecated"
            + (permitted ? "" : " and " + denial(name, phase, ground, stored));
    return new Verdict(
        phase,
        permitted,
        ground,
        custom.isEmpty()
            ? standing + (permitted ? ", and will be denied one day" : "")
            : standing + ": " + custom);
  }

  /** Whether nothing can permit a feature in this phase. */
  static boolean isFinal(DeprecationPhase phase) {
    return phase.compareTo(DeprecationPhase.DISCONNECTED) >= 0;
  }

  /** Whether permit_deprecated_feature would have no effect. */
  boolean isForGood() {
    return ground == Ground.PHASE || ground == Ground.FEATURE_FLAG;
  }

  private static String denial(
      String name, DeprecationPhase phase, Ground ground, StoredFeature stored) {
    return switch (ground) {
      case PHASE -> Words.of(phase);
      case FEATURE_FLAG ->
          "denied for the sake of the feature flag " + Ids.quote(stored.getDeniedFor());
      case OVERRIDE -> "denied in this cluster";
      case CONFIGURATION -> "denied on this node by deprecated_features.permit." + name;
      case DEFAULT -> "denied by default";
    };
  }
}
