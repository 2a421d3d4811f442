package dev.warren.internal.flags;

import dev.warren.flags.RequireLevel;
import dev.warren.flags.Stability;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One feature as one node sees it.
 *
 * @param name what users call it
 * @param state for a flag
 * @param stability null for a deprecated feature, and for a flag whose code this node lacks
 * @param requireLevel null unless it is a required flag
 * @param dependsOn ids
 * @param verdict null unless it is deprecated
 */
public record FeatureStatus(
    String id,
    String name,
    State state,
    @Nullable Stability stability,
    @Nullable RequireLevel requireLevel,
    String description,
    String docUrl,
    List<String> dependsOn,
    @Nullable Verdict verdict) {
  /** Where a flag stands. */
  public enum State {
    DISABLED,
    STATE_CHANGING,
    ENABLED,
    UNAVAILABLE
  }

  public boolean isFlag() {
    return Ids.isFlag(id);
  }

  public String provider() {
    return Ids.provider(id);
  }

  public List<String> dependencyNames() {
    return dependsOn.stream().map(Ids::name).toList();
  }

  boolean isEnabled() {
    return state == State.ENABLED;
  }

  boolean isDenied() {
    return verdict != null && !verdict.permitted();
  }
}
