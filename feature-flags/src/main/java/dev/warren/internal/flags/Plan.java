package dev.warren.internal.flags;

import static java.util.Objects.requireNonNull;

import dev.warren.flags.DeprecationPhase;
import dev.warren.flags.Stability;
import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.flags.Declaration;
import dev.warren.internal.proto.flags.Deprecation;
import dev.warren.internal.proto.flags.Step;
import dev.warren.internal.proto.flags.StoredFeature;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The steps that requests come to in one state of the cluster. Each method refuses or adds steps.
 */
final class Plan {
  static final int OPERATOR_FLAGS_MAX = 1000;
  static final int DEPENDENCIES_MAX = 16;
  static final int TEXT_BYTES_MAX = 1000;

  private final Registry registry;
  private final Function<String, List<String>> users;
  private final List<Step> steps = new ArrayList<>();
  private final Set<String> enabling = new HashSet<>();
  private final List<String> warnings = new ArrayList<>();
  private String named = "";
  private Features.Effect effect = Features.Effect.UPDATED;

  /** Takes what finds the stored users of a feature, by its id. */
  Plan(Registry registry, Function<String, List<String>> users) {
    this.registry = registry;
    this.users = users;
  }

  Registry registry() {
    return registry;
  }

  List<Step> steps() {
    return steps;
  }

  Features.Result result(long index) {
    return new Features.Result(
        index, steps.isEmpty() ? Features.Effect.UNCHANGED : effect, List.copyOf(warnings));
  }

  void enable(String name, boolean optIn) {
    if (name.equals(Ids.ALL)) {
      enableAll(optIn);
      return;
    }
    FeatureStatus feature = registry.named(name);
    if (feature.isFlag()) {
      named = feature.id();
      enable(feature.id(), optIn, false);
    } else {
      override(name, false);
      warnings.add(
          UserText.quote(name) + " is a deprecated feature, so to enable its flag is to deny it");
    }
  }

  private void enableAll(boolean optIn) {
    if (optIn) {
      throw Refuse.invalid(
          "--opt-in does not go with 'all'; enable experimental feature flags one at a time");
    }
    registry.flags().stream()
        .filter(flag -> flag.stability() != Stability.EXPERIMENTAL)
        .forEach(flag -> enableIfPossible(flag.id(), false));
  }

  /** Leaves out, with a warning, a flag that would be refused. */
  void enableIfPossible(String id, boolean founding) {
    try {
      enable(id, founding, founding);
    } catch (WarrenException refusal) {
      warnings.add("skipped the feature flag " + Ids.quote(id) + ": " + refusal.getMessage());
    }
  }

  void enable(String id, boolean optIn, boolean founding) {
    List<FeatureStatus> missing =
        Dependencies.inOrder(
                List.of(id), each -> isOn(each) ? List.of() : registry.get(each).dependsOn())
            .stream()
            .filter(each -> Ids.isFlag(each) && !isOn(each))
            .map(registry::get)
            .toList();
    List<Step> added = missing.stream().map(flag -> enabling(flag, optIn, founding)).toList();
    steps.addAll(added);
    missing.forEach(flag -> enabling.add(flag.id()));
  }

  private boolean isOn(String id) {
    return enabling.contains(id) || registry.record(id).getEnabled();
  }

  private Step enabling(FeatureStatus flag, boolean optIn, boolean founding) {
    List<String> denies = flag.dependsOn().stream().filter(id -> !Ids.isFlag(id)).toList();
    requireSupport(flag.id(), founding);
    denies.forEach(id -> requireSupport(id, founding));
    if (flag.stability() == Stability.EXPERIMENTAL && !optIn) {
      throw Refuse.invalid(
          "the feature flag %s is experimental and can never be disabled; add --opt-in to enable it",
          UserText.quote(flag.name()));
    }
    if (flag.isDenied()) {
      String denial = requireNonNull(flag.verdict()).message();
      // A later release may require the flag, and a denial can be final, so there must be a way.
      if (!flag.id().equals(named) && flag.stability() != Stability.REQUIRED) {
        throw Refuse.conflict("%s", denial);
      }
      warnings.add("the flag is enabled, and its use is still refused: " + denial);
    }
    denies.forEach(this::requireUnused);
    return Step.newBuilder()
        .setFeature(flag.id())
        .setChange(StoredFeature.newBuilder().setEnabled(true).setInitial(founding))
        .setMigrate(!Ids.isOperators(flag.id()))
        .addAllDenies(denies)
        .build();
  }

  /** Records that the cluster has met a provider, whose hard required flags are enabled by then. */
  void introduce(String provider) {
    if (!registry.record(Ids.ofProvider(provider)).getEnabled()) {
      add(Ids.ofProvider(provider), StoredFeature.newBuilder().setEnabled(true), false);
    }
  }

  void declare(String name, Stability stability, List<String> dependsOn, String description) {
    String id = Ids.ofFlag(Ids.OPERATOR, Ids.checkName("a feature flag", name));
    checkText("a description", description);
    if (dependsOn.size() > DEPENDENCIES_MAX) {
      throw Refuse.invalid("a feature flag depends on at most %d others", DEPENDENCIES_MAX);
    }
    FeatureStatus existing = registry.find(name).orElse(null);
    if (existing != null && !existing.id().equals(id)) {
      throw new WarrenException(
          ErrorCode.ALREADY_EXISTS,
          existing.provider() + " already provides a feature named " + UserText.quote(name));
    }
    if (existing == null
        && registry.flags().stream().filter(flag -> Ids.isOperators(flag.id())).count()
            >= OPERATOR_FLAGS_MAX) {
      throw new WarrenException(
          ErrorCode.LIMIT_REACHED,
          "operators can declare at most " + OPERATOR_FLAGS_MAX + " feature flags");
    }
    List<String> dependencies =
        dependsOn.stream()
            .map(other -> other.equals(name) ? id : registry.named(other).id())
            .distinct()
            .sorted()
            .toList();
    Dependencies.inOrder(
        List.of(id),
        each ->
            each.equals(id)
                ? dependencies
                : registry.record(each).getDeclaration().getDependsOnList());
    StoredFeature record = registry.record(id);
    if (record.getEnabled() && !dependencies.equals(record.getDeclaration().getDependsOnList())) {
      throw Refuse.conflict(
          "the feature flag %s is enabled, so its dependencies (%s) cannot change",
          UserText.quote(name), String.join(",", registry.get(id).dependencyNames()));
    }
    if (stability == Stability.REQUIRED && !record.getEnabled()) {
      throw Refuse.conflict(
          "a declared flag starts disabled, so %s can be required only once it is enabled",
          UserText.quote(name));
    }
    Declaration declaration =
        Declaration.newBuilder()
            .setStability(stability.name())
            .setDescription(description)
            .addAllDependsOn(dependencies)
            .build();
    if (!declaration.equals(record.getDeclaration())) {
      effect = existing == null ? Features.Effect.CREATED : Features.Effect.UPDATED;
      add(id, StoredFeature.newBuilder().setDeclaration(declaration), false);
    }
  }

  void deprecate(String name, @Nullable DeprecationPhase wanted, String message) {
    checkText("a message", message);
    FeatureStatus feature = registry.named(name);
    Verdict now = feature.verdict();
    DeprecationPhase present = now == null ? DeprecationPhase.PERMITTED_BY_DEFAULT : now.phase();
    DeprecationPhase phase = wanted == null ? present : wanted;
    if (phase.compareTo(present) < 0) {
      throw Refuse.conflict(
          "%s is in the phase %s, and phases only advance",
          UserText.quote(name), Words.of(present));
    }
    StoredFeature record = registry.record(feature.id());
    if (now != null
        && phase == present
        && (message.isEmpty() || message.equals(record.getDeprecation().getMessage()))) {
      return;
    }
    boolean overridden = record.getPermitted() && !Verdict.isFinal(phase);
    if (overridden && phase != present) {
      warnings.add(UserText.quote(name) + " stays permitted by permit_deprecated_feature");
    }
    // A new message alone must not bind other releases to this one's phase.
    DeprecationPhase stored =
        phase != present
            ? phase
            : record.hasDeprecation()
                ? DeprecationPhase.valueOf(record.getDeprecation().getPhase())
                : DeprecationPhase.PERMITTED_BY_DEFAULT;
    add(
        feature.id(),
        StoredFeature.newBuilder()
            .setDeprecation(Deprecation.newBuilder().setPhase(stored.name()).setMessage(message)),
        phase != present && !overridden);
  }

  void override(String name, boolean permitted) {
    FeatureStatus feature = registry.named(name);
    Verdict now = feature.verdict();
    if (now == null) {
      throw Refuse.conflict(
          "%s is not deprecated; run deprecate_feature first", UserText.quote(name));
    }
    if (permitted && now.isForGood()) {
      throw Refuse.conflict(
          "%s can no longer be permitted: %s", UserText.quote(name), now.message());
    }
    if (!now.isForGood()
        && (now.ground() != Verdict.Ground.OVERRIDE || now.permitted() != permitted)) {
      add(feature.id(), StoredFeature.newBuilder().setPermitted(permitted), !permitted);
    }
  }

  private void add(String id, StoredFeature.Builder change, boolean denies) {
    if (denies) {
      requireSupport(id, false);
      requireUnused(id);
    }
    steps.add(
        Step.newBuilder()
            .setFeature(id)
            .setChange(change)
            .addAllDenies(denies ? List.of(id) : List.of())
            .build());
  }

  // The members check again. This spares the feature's users a denial that is bound to fail.
  private void requireUnused(String id) {
    List<String> found = users.apply(id);
    if (!found.isEmpty()) {
      throw Refuse.inUse(id, found);
    }
  }

  private void requireSupport(String id, boolean founding) {
    String lack = registry.lack(id, founding);
    if (lack != null) {
      throw Refuse.unsupported(lack);
    }
  }

  private static void checkText(String what, String text) {
    if (text.getBytes(StandardCharsets.UTF_8).length > TEXT_BYTES_MAX) {
      throw Refuse.invalid("%s has at most %d bytes", what, TEXT_BYTES_MAX);
    }
  }
}
