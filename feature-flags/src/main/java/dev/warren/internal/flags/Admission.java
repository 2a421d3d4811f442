package dev.warren.internal.flags;

import static java.util.Objects.requireNonNull;

import dev.warren.flags.Stability;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.UserText;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.store.StoreView;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a node does about features each time it is enrolled, before it serves. Where it can, a node
 * that is not fit stays up and votes: its cluster may need it for a majority, and so may the
 * remedy.
 */
final class Admission {
  private static final Logger LOG = LoggerFactory.getLogger(Admission.class);
  private static final Duration WAIT = Duration.ofSeconds(1);
  private static final Duration CHANGE_TIMEOUT = Duration.ofSeconds(10);

  private final Switchboard board;
  private final MetadataStore store;
  private final Submitter submitter;
  private final Participant participant;
  private final String node;
  private final Set<String> said = new HashSet<>();
  private @Nullable WarrenException lastWait;
  private Deadline nextTry = Deadline.after(Duration.ZERO);

  Admission(
      Switchboard board,
      MetadataStore store,
      Submitter submitter,
      Participant participant,
      String node) {
    this.board = board;
    this.store = store;
    this.submitter = submitter;
    this.participant = participant;
    this.node = node;
  }

  /** See {@link Features#prepare}. */
  void run(boolean newcomer) {
    if (lastWait != null && !nextTry.hasPassed()) {
      throw lastWait;
    }
    try {
      found();
      awaitMigrations();
      enableRequired();
      awaitMigrations();
      checkDenials(newcomer);
      warnOfIdleSettings();
    } catch (WarrenException e) {
      if (e.code() == ErrorCode.UNAVAILABLE) {
        lastWait = e;
        nextTry = Deadline.after(WAIT);
      }
      throw e;
    }
  }

  private void found() {
    if (!hasMet(board.registry(), Ids.CORE)) {
      change(
          plan -> {
            Catalogue catalogue = plan.registry().catalogue();
            if (!hasMet(plan.registry(), Ids.CORE)) {
              board
                  .settings()
                  .initialFlags(catalogue)
                  .forEach(id -> plan.enableIfPossible(id, true));
              catalogue.providers().forEach(plan::introduce);
            }
          });
    }
  }

  private void enableRequired() {
    Registry now = board.registry();
    if (now.catalogue().providers().stream().allMatch(provider -> hasMet(now, provider))
        && missing(now).isEmpty()) {
      return;
    }
    change(
        plan -> {
          for (Definition flag : missing(plan.registry())) {
            if (flag.isHardRequired() && hasMet(plan.registry(), flag.provider())) {
              throw Refuse.conflict("%s", Compatibility.disabledRequired(flag));
            }
            plan.enable(flag.id(), true, false);
          }
          now.catalogue().providers().forEach(plan::introduce);
        });
    missing(now)
        .forEach(
            flag -> LOG.info("The required feature flag {} is now enabled", Ids.quote(flag.id())));
  }

  private static List<Definition> missing(Registry registry) {
    return registry.catalogue().all().stream()
        .filter(flag -> flag.is(Stability.REQUIRED) && !registry.record(flag.id()).getEnabled())
        .toList();
  }

  private static boolean hasMet(Registry registry, String provider) {
    return registry.record(Ids.ofProvider(provider)).getEnabled();
  }

  private void change(Consumer<Plan> request) {
    try {
      submitter
          .submit(request, "", Deadline.after(CHANGE_TIMEOUT))
          .warnings()
          .forEach(this::warnOnce);
    } catch (WarrenException e) {
      throw new WarrenException(
          ErrorCode.UNAVAILABLE,
          "the feature flags that this node needs are not enabled: " + e.getMessage(),
          e);
    }
  }

  private void awaitMigrations() {
    board.await(now -> board.unmigrated().isEmpty(), Deadline.after(WAIT));
    board
        .unmigrated()
        .ifPresent(
            flag -> {
              String failure = participant.catchUpFailure();
              throw new WarrenException(
                  ErrorCode.UNAVAILABLE,
                  failure.isEmpty()
                      ? "running the migration of the feature flag " + Ids.quote(flag.id())
                      : failure + "; it is tried again and again");
            });
  }

  private void checkDenials(boolean newcomer) {
    StoreView view = store.localView();
    Registry registry = board.registryAt(view);
    for (FeatureStatus feature : registry.deprecated()) {
      List<String> users =
          feature.isDenied() ? Users.here(board, feature.id(), view, node) : List.of();
      if (!users.isEmpty()) {
        Verdict.Ground ground = requireNonNull(feature.verdict()).ground();
        String remedy =
            switch (ground) {
              case PHASE, FEATURE_FLAG -> "this node serves once nothing uses it";
              case OVERRIDE -> "remove those, or run permit_deprecated_feature " + feature.name();
              case CONFIGURATION, DEFAULT ->
                  "set deprecated_features.permit."
                      + feature.name()
                      + " = true until nothing uses it";
            };
        boolean stops =
            !newcomer
                && (ground == Verdict.Ground.CONFIGURATION || ground == Verdict.Ground.DEFAULT);
        throw new WarrenException(
            stops ? ErrorCode.PRECONDITION_FAILED : ErrorCode.UNAVAILABLE,
            Refuse.inUse(feature.id(), users).getMessage() + "; " + remedy);
      }
    }
  }

  private void warnOfIdleSettings() {
    Registry registry = board.registry();
    board
        .settings()
        .permits()
        .forEach(
            (name, permitted) -> {
              Verdict verdict = registry.find(name).map(FeatureStatus::verdict).orElse(null);
              if (verdict == null) {
                warnOnce(
                    "deprecated_features.permit.%s has no effect: no deprecated feature has that name%s"
                        .formatted(
                            UserText.escape(name),
                            Refuse.suggestion(
                                name,
                                registry.deprecated().stream().map(FeatureStatus::name).toList())));
              } else if (verdict.permitted() != permitted) {
                warnOnce(
                    "deprecated_features.permit.%s = %s has no effect: %s"
                        .formatted(
                            name,
                            permitted,
                            verdict.permitted()
                                ? "permit_deprecated_feature overrides it"
                                : UserText.escape(verdict.message())));
              }
            });
    if (!board.settings().initial().isEmpty()) {
      try {
        List<String> wanted = board.settings().initialFlags(registry.catalogue());
        if (registry.catalogue().all().stream()
            .anyMatch(
                flag ->
                    wanted.contains(flag.id())
                        ? !registry.record(flag.id()).getEnabled()
                        : registry.record(flag.id()).getInitial())) {
          warnOnce("feature_flags.initial has no effect: the cluster was founded with other flags");
        }
      } catch (WarrenException faulty) {
        warnOnce(faulty.getMessage());
      }
    }
  }

  private void warnOnce(String warning) {
    if (said.add(warning)) {
      LOG.warn("{}", warning);
    }
  }
}
