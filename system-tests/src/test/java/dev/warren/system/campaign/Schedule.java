package dev.warren.system.campaign;

import dev.warren.system.campaign.Round.Strike;
import dev.warren.system.campaign.Round.Target;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Makes rounds from a seed. Faults and changes are dealt from shuffled decks, so none is rare. */
final class Schedule {
  private static final int FAULTS_MAX = 3;

  private final Random random;
  private final Deque<Fault> faults = new ArrayDeque<>();
  private final Deque<Change> changes = new ArrayDeque<>();
  private int made;

  Schedule(long seed) {
    // Neighbouring seeds would otherwise begin alike.
    random = new Random(new SplittableRandom(seed).nextLong());
  }

  /** A third of them have one fault and no change, since the promises are strictest then. */
  List<Round> rounds(int count) {
    return Stream.generate(
            () ->
                random.nextInt(3) == 0
                    ? round(1, false)
                    : round(1 + random.nextInt(FAULTS_MAX), true))
        .limit(count)
        .toList();
  }

  /** Rounds so crowded that few of them show every fault and change. */
  List<Round> crowdedRounds(int count) {
    return Stream.generate(() -> round(FAULTS_MAX, true)).limit(count).toList();
  }

  private Round round(int faultCount, boolean withChange) {
    List<Fault> dealt =
        Stream.generate(() -> deal(faults, Fault.values()))
            .distinct()
            .limit(faultCount)
            // A wipe is safe only while all is well, and nothing can follow the death of all.
            .sorted(
                Comparator.comparing((Fault fault) -> fault != Fault.WIPE)
                    .thenComparing(fault -> fault == Fault.KILL_ALL))
            .toList();
    List<Strike> strikes = new ArrayList<>();
    for (Fault fault : dealt) {
      // The last may or may not outlast the time-outs for silence, of 3 and 5 s.
      Duration pause = strikes.size() == dealt.size() - 1 ? millis(1_000, 7_000) : millis(0, 1_500);
      strikes.add(new Strike(fault, Nodes.pick(Target.DRAWN, random), pause));
    }
    Optional<Change> change =
        withChange ? Optional.of(deal(changes, Change.values())) : Optional.empty();
    Duration calm = made++ % 2 == 0 ? Round.CALM : Duration.ZERO;
    return new Round(calm, strikes, change, millis(0, 1_000), random.nextLong());
  }

  private <T> T deal(Deque<T> deck, T[] cards) {
    if (deck.isEmpty()) {
      Collections.shuffle(Arrays.asList(cards), random);
      deck.addAll(Arrays.asList(cards));
    }
    return deck.remove();
  }

  private Duration millis(int least, int most) {
    return Duration.ofMillis(random.nextInt(least, most));
  }
}
