package dev.warren.internal.flags;

import dev.warren.internal.proto.flags.FeatureCondition;
import dev.warren.internal.store.Write;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * The features that one write uses. Its conditions keep it from slipping past a denial. For one
 * thread.
 */
public final class FeatureUses {
  private final Switchboard board;
  private final Map<String, Long> denialsSeen = new TreeMap<>();

  public FeatureUses(Switchboard board) {
    this.board = board;
  }

  /** As {@link Switch#use}. Takes what the refusal calls the thing that uses the feature. */
  public Optional<String> use(String id, Supplier<String> user) {
    Switch feature = board.switchOf(id);
    Switch.Position position = feature.position();
    Optional<String> warning = feature.use(position, user);
    denialsSeen.putIfAbsent(id, position.denials());
    return warning;
  }

  /** The write, to be refused if a denial of anything that it uses has begun since. */
  public Write guard(Write write) {
    FeatureCondition.Builder test = FeatureCondition.newBuilder();
    denialsSeen.forEach(
        (id, count) ->
            test.addDenials(FeatureCondition.Denials.newBuilder().setFeature(id).setCount(count)));
    return denialsSeen.isEmpty() ? write : write.onlyIf(FeatureSection.condition(test));
  }
}
