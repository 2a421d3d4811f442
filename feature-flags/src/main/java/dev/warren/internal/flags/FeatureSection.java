package dev.warren.internal.flags;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.membership.RosterSection;
import dev.warren.internal.proto.flags.Ending;
import dev.warren.internal.proto.flags.FeatureCommand;
import dev.warren.internal.proto.flags.FeatureCondition;
import dev.warren.internal.proto.flags.StoredFeature;
import dev.warren.internal.proto.flags.StoredFeatures;
import dev.warren.internal.proto.flags.StoredFeaturesOrBuilder;
import dev.warren.internal.store.ApplyContext;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.Condition;
import dev.warren.internal.store.Decision;
import dev.warren.internal.store.Section;
import dev.warren.internal.store.SectionStates;
import dev.warren.internal.store.Write;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The features' part of the replicated store. It knows no feature's code: a node plans steps
 * against one revision, and this section takes each once the members have done their part. Nothing
 * depends on the node that planned them, so its death interrupts nothing.
 */
public final class FeatureSection implements Section<StoredFeatures> {
  public static final FeatureSection INSTANCE = new FeatureSection();

  private static final int VERSION = 1;
  private static final StoredFeatures EMPTY =
      StoredFeatures.newBuilder().setVersion(VERSION).build();

  /** Something about the features changed. */
  public record FeaturesChanged() implements Change {}

  private FeatureSection() {}

  /** The ids that every member must support. */
  public static Set<String> needed(SectionStates states) {
    return Set.copyOf(states.state(INSTANCE).getNeededList());
  }

  static Write write(FeatureCommand.Builder command, Duration timeout) {
    return new Write(INSTANCE, command.setVersion(VERSION).build().toByteString(), timeout);
  }

  static Condition condition(FeatureCondition.Builder test) {
    return new Condition(INSTANCE, test.build().toByteString());
  }

  static StoredFeature record(StoredFeaturesOrBuilder state, String id) {
    return requireNonNull(state.getFeaturesOrDefault(id, StoredFeature.getDefaultInstance()));
  }

  @Override
  public String name() {
    return "features";
  }

  @Override
  public StoredFeatures empty() {
    return EMPTY;
  }

  @Override
  public @Nullable String objection(StoredFeatures state, ByteString test)
      throws InvalidProtocolBufferException {
    FeatureCondition condition = FeatureCondition.parseFrom(test);
    if (condition.hasRevision()
        && (state.hasAttempt() || state.getRevision() != condition.getRevision())) {
      return "the features were changed at the same time";
    }
    return condition.getDenialsList().stream()
        .filter(seen -> record(state, seen.getFeature()).getDenials() != seen.getCount())
        .map(
            seen ->
                "the request uses "
                    + Ids.quote(seen.getFeature())
                    + ", whose denial was asked for at the same time; try again")
        .findFirst()
        .orElse(null);
  }

  @Override
  public Decision<StoredFeatures> apply(
      StoredFeatures state, ByteString bytes, ApplyContext context)
      throws InvalidProtocolBufferException {
    FeatureCommand command = FeatureCommand.parseFrom(bytes);
    requireKnown(command.getVersion());
    Attempts attempts = new Attempts(state, context.state(RosterSection.KEY));
    ByteString reply = ByteString.EMPTY;
    switch (command.getActionCase()) {
      case BEGIN ->
          reply =
              Ending.newBuilder()
                  .setAttempt(attempts.begin(command.getBegin().getStepsList()))
                  .build()
                  .toByteString();
      case REPORT -> attempts.report(command.getReport());
      case MIGRATED -> attempts.migrated(command.getMigrated());
      case ACTION_NOT_SET -> {}
    }
    StoredFeatures next = attempts.finish();
    return next.equals(state)
        ? Decision.unchanged(state, reply)
        : new Decision<>(next, List.of(new FeaturesChanged()), reply);
  }

  @Override
  public void save(StoredFeatures state, Consumer<ByteString> records) {
    records.accept(state.toByteString());
  }

  @Override
  public StoredFeatures load(Iterator<ByteString> records) throws InvalidProtocolBufferException {
    StoredFeatures state = StoredFeatures.parseFrom(records.next());
    requireKnown(state.getVersion());
    return state;
  }

  private static void requireKnown(int version) throws InvalidProtocolBufferException {
    if (version != VERSION) {
      throw new InvalidProtocolBufferException("version " + version + " of the features' format");
    }
  }
}
