package dev.warren.internal.flags;

import dev.warren.flags.DeprecationPhase;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.membership.Roster;
import dev.warren.internal.proto.flags.Attempt;
import dev.warren.internal.proto.flags.Ending;
import dev.warren.internal.proto.flags.Migrated;
import dev.warren.internal.proto.flags.Report;
import dev.warren.internal.proto.flags.Step;
import dev.warren.internal.proto.flags.StoredFeature;
import dev.warren.internal.proto.flags.StoredFeatures;
import dev.warren.model.ErrorCode;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides one command of {@link FeatureSection}. */
final class Attempts {
  private static final int ENDINGS_KEPT = 64;

  private final StoredFeatures.Builder state;
  private final Roster roster;
  private final List<String> members;

  Attempts(StoredFeatures state, Roster roster) {
    this.state = state.toBuilder();
    this.roster = roster;
    this.members = roster.members().keySet().stream().map(NodeId::toString).toList();
  }

  /**
   * Why not every member supports a feature, or null if they all do.
   *
   * @param founding members that have not spoken are passed over; they are checked when they do
   */
  static @Nullable String lack(Roster roster, String id, boolean founding) {
    if (Ids.isOperators(id)) {
      return null;
    }
    for (Roster.Entry member : roster.members().values()) {
      if (!member.hasSpoken() && !founding) {
        return member.peer().name()
            + " has never said whether it supports "
            + Ids.quote(id)
            + "; start it, or forget it";
      }
      if (member.hasSpoken() && !member.capabilities().supports(id)) {
        return member.peer().name()
            + " (release "
            + member.capabilities().release()
            + ") lacks "
            + Ids.quote(id)
            + "; upgrade it first";
      }
    }
    return null;
  }

  /** Returns the attempt's id. The command's condition has made sure that no other is under way. */
  long begin(List<Step> steps) {
    long id = nextRevision();
    proceed(id, steps);
    return id;
  }

  void report(Report report) {
    Attempt attempt = state.getAttempt();
    if (attempt.getRound() != report.getRound()
        || !attempt.getWaitingForList().contains(report.getMember())) {
      return;
    }
    List<String> rest =
        attempt.getWaitingForList().stream()
            .filter(member -> !member.equals(report.getMember()))
            .toList();
    boolean vouchedFor = attempt.getVouchedFor() || !report.getExcused();
    if (!report.getErrorCode().isEmpty()) {
      end(attempt.getId(), report.getErrorCode(), report.getReason());
    } else if (!rest.isEmpty()) {
      state.getAttemptBuilder().clearWaitingFor().addAllWaitingFor(rest).setVouchedFor(vouchedFor);
    } else if (!vouchedFor) {
      end(
          attempt.getId(),
          ErrorCode.UNAVAILABLE.name(),
          "no member could take part in changing " + Ids.quote(attempt.getSteps(0).getFeature()));
    } else if (admits(
        attempt.getId(), attempt.getSteps(0))) { // A member may have joined meanwhile.
      take(attempt.getSteps(0));
      proceed(attempt.getId(), attempt.getStepsList().subList(1, attempt.getStepsCount()));
    }
  }

  void migrated(Migrated done) {
    StoredFeature record = FeatureSection.record(state, done.getFeature());
    if (record.getEnabled()) {
      List<String> migrated =
          members.stream()
              .filter(
                  member ->
                      member.equals(done.getMember())
                          || record.getMigratedOnList().contains(member))
              .toList();
      edit(done.getFeature(), flag -> flag.clearMigratedOn().addAllMigratedOn(migrated));
    }
  }

  StoredFeatures finish() {
    List<String> needed =
        state.getFeaturesMap().entrySet().stream()
            .filter(entry -> isNeeded(entry.getKey(), entry.getValue()))
            .map(Map.Entry::getKey)
            .sorted()
            .toList();
    return state.clearNeeded().addAllNeeded(needed).build();
  }

  /** A member that lacks a deprecated feature could not enforce its denial. */
  private static boolean isNeeded(String id, StoredFeature record) {
    return !Ids.isOperators(id)
        && (record.getEnabled()
            || (!Ids.isFlag(id)
                && record.getDenials() > 0
                && (!record.getDeniedFor().isEmpty()
                    || (record.hasDeprecation()
                        && Verdict.isFinal(
                            DeprecationPhase.valueOf(record.getDeprecation().getPhase())))
                    || (record.hasPermitted()
                        ? !record.getPermitted()
                        : record.hasDeprecation()))));
  }

  private void proceed(long attempt, List<Step> steps) {
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      if (!admits(attempt, step)) {
        return;
      }
      step.getDeniesList()
          .forEach(id -> edit(id, feature -> feature.setDenials(feature.getDenials() + 1)));
      if (!step.getChange().getInitial() && (step.getMigrate() || step.getDeniesCount() > 0)) {
        state.setAttempt(
            Attempt.newBuilder()
                .setId(attempt)
                .setRound(nextRevision())
                .addAllSteps(steps.subList(i, steps.size()))
                .addAllWaitingFor(members));
        return;
      }
      take(step);
    }
    end(attempt, "", "");
  }

  /** Ends the attempt if a member lacks what the step would make it need. */
  private boolean admits(long attempt, Step step) {
    Optional<String> lack =
        Stream.concat(
                step.getMigrate() ? Stream.of(step.getFeature()) : Stream.empty(),
                step.getDeniesList().stream())
            .map(id -> lack(roster, id, step.getChange().getInitial()))
            .filter(Objects::nonNull)
            .findFirst();
    lack.map(Refuse::unsupported)
        .ifPresent(refusal -> end(attempt, refusal.code().name(), refusal.getMessage()));
    return lack.isEmpty();
  }

  private void take(Step step) {
    StoredFeature change = step.getChange();
    edit(
        step.getFeature(),
        feature ->
            (change.hasDeclaration() ? feature.clearDeclaration() : feature).mergeFrom(change));
    if (change.getEnabled()) {
      step.getDeniesList()
          .forEach(id -> edit(id, denied -> denied.setDeniedFor(step.getFeature())));
    }
  }

  private void end(long attempt, String errorCode, String reason) {
    nextRevision();
    state
        .clearAttempt()
        .addEndings(
            Ending.newBuilder().setAttempt(attempt).setErrorCode(errorCode).setReason(reason));
    if (state.getEndingsCount() > ENDINGS_KEPT) {
      state.removeEndings(0);
    }
  }

  private long nextRevision() {
    state.setRevision(state.getRevision() + 1);
    return state.getRevision();
  }

  private void edit(String id, UnaryOperator<StoredFeature.Builder> change) {
    state.putFeatures(id, change.apply(FeatureSection.record(state, id).toBuilder()).build());
  }
}
