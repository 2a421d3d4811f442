package dev.warren.internal.multicast.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.multicast.Frame;
import dev.warren.internal.multicast.Frame.Run;
import dev.warren.internal.multicast.View;
import dev.warren.internal.multicast.sim.Violation.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class SimulationTest {
  private static final int SEEDS = 2_000;

  @Test
  void thePromisesHoldThroughEveryKindOfMishap() {
    Tally tally = Simulator.run(0, SEEDS);

    for (Tally.Event event : Tally.Event.values()) {
      assertThat(tally.of(event)).as("%s", event).isPositive();
    }
  }

  @Test
  void aSeedDecidesEveryStep() {
    assertThat(traceOf(7)).hasSizeGreaterThan(100).isEqualTo(traceOf(7)).isNotEqualTo(traceOf(8));
  }

  @Test
  void catchesHeirsThatEraseTheDeadWithoutPassingOnTheirMessages() {
    assertCaught(
        Rule.REACHES_ALL,
        () ->
            new Sabotage() {
              @Override
              public View change(View wanted) {
                return View.of(wanted.version(), wanted.alive());
              }
            });
  }

  @Test
  void catchesHeirsThatNeitherForwardNorAcknowledge() {
    assertCaught(
        Rule.INVARIANT,
        () ->
            rewriting(
                (from, run) ->
                    from.member.view().isAlive(run.sender()) ? List.of(run) : List.of()));
  }

  @Test
  void catchesACatchUpThatLeavesOutWhatWasSentBefore() {
    Supplier<Sabotage> sabotage =
        () -> {
          Map<List<String>, Long> sent = new HashMap<>();
          return rewriting(
              (from, run) -> {
                Long before = sent.put(List.of(from.id, run.sender()), run.last());
                boolean repeats = before != null && before > run.last() - run.payloads().size();
                return repeats ? List.of() : List.of(run);
              });
        };
    assertCaught(Rule.INVARIANT, sabotage);
  }

  @Test
  void catchesASponsorThatHandsOverNumbersWithoutTheMessages() {
    assertCaught(
        Rule.CONFIRMED_MEANS_HELD,
        () ->
            new Sabotage() {
              @Override
              public Frame<Payload> frame(Host from, Frame<Payload> frame) {
                if (!(frame instanceof Frame.Offer<Payload> offer)) {
                  return frame;
                }
                List<Run<Payload>> runs =
                    offer.runs().stream()
                        .map(
                            run ->
                                new Run<Payload>(run.sender(), run.last(), run.last(), List.of()))
                        .toList();
                return new Frame.Offer<>(
                    from.id,
                    offer.viewVersion(),
                    offer.number(),
                    offer.part(),
                    offer.complete(),
                    runs);
              }
            });
  }

  @Test
  void catchesMessagesOutOfOrder() {
    assertCaught(
        Rule.IN_ORDER,
        () ->
            rewriting(
                (from, run) -> {
                  List<Payload> payloads = new ArrayList<>(run.payloads());
                  Collections.reverse(payloads);
                  return List.of(new Run<>(run.sender(), run.acknowledged(), run.last(), payloads));
                }));
  }

  private static Sabotage rewriting(BiFunction<Host, Run<Payload>, List<Run<Payload>>> rewrite) {
    return new Sabotage() {
      @Override
      public Frame<Payload> frame(Host from, Frame<Payload> frame) {
        if (!(frame instanceof Frame.Activity)) {
          return frame;
        }
        List<Run<Payload>> runs = new ArrayList<>();
        frame.runs().forEach(run -> runs.addAll(rewrite.apply(from, run)));
        return new Frame.Activity<>(from.id, frame.viewVersion(), runs);
      }
    };
  }

  /** One of the suite's seeds must break the rule, name itself, and fail alike when replayed. */
  private static void assertCaught(Rule rule, Supplier<Sabotage> sabotage) {
    for (long seed = 0; seed < SEEDS; seed++) {
      try {
        new Simulation(seed, sabotage.get(), new Tally(), null).run();
      } catch (Violation violation) {
        if (violation.rule == rule) {
          Simulation replay = new Simulation(seed, sabotage.get(), new Tally(), line -> {});
          assertThatThrownBy(replay::run)
              .hasMessageStartingWith("seed " + seed + ":")
              .hasMessage(violation.getMessage());
          return;
        }
      }
    }
    throw new AssertionError("no seed broke " + rule);
  }

  private static List<String> traceOf(long seed) {
    List<String> lines = new ArrayList<>();
    new Simulation(seed, Sabotage.NONE, new Tally(), lines::add).run();
    return lines;
  }
}
