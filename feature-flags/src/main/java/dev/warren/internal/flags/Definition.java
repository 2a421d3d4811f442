package dev.warren.internal.flags;

import dev.warren.flags.Feature;
import dev.warren.flags.RequireLevel;
import dev.warren.flags.Stability;
import dev.warren.internal.store.StoreView;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A feature that this node has the code of.
 *
 * @param storedUsers names what uses it in the replicated state; {@link Feature#usedBy} names what
 *     only this node knows of
 */
public record Definition(
    String provider, Feature feature, Function<StoreView, Stream<String>> storedUsers) {
  public Definition(String provider, Feature feature) {
    this(provider, feature, view -> Stream.empty());
  }

  public String id() {
    return Ids.of(provider, feature);
  }

  boolean is(Stability stability) {
    return feature.stability().equals(Optional.of(stability));
  }

  boolean isHardRequired() {
    return feature.requireLevel() == RequireLevel.HARD;
  }

  boolean hasCallbacks() {
    return feature.migration().isPresent() || feature.postEnable().isPresent();
  }
}
