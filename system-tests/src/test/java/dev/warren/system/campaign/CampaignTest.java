package dev.warren.system.campaign;

import static net.bytebuddy.matcher.ElementMatchers.named;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.testcluster.patch.Patches;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The fault campaign, which docs/reliability.md describes. */
@Tag("campaign")
class CampaignTest {
  private static final long SEED = Long.getLong("campaign.seed", 1);

  private static final int MINUTES_FOR_EVERY_FAULT = 20;
  private static final int ROUNDS_EACH = Integer.getInteger("campaign.rounds", 15);

  /** Between them, the two clusters meet every fault and every change. */
  static Map<Integer, List<Round>> roundsOfTheBuild(long seed) {
    var schedule = new Schedule(seed);
    return Map.of(3, schedule.crowdedRounds(3), 5, schedule.crowdedRounds(2));
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 5})
  @DisabledIfSystemProperty(named = "campaign.minutes", matches = ".*")
  void aFewCrowdedRounds(int size) throws IOException {
    Verdict verdict =
        new Campaign("short-" + size, size, SEED, roundsOfTheBuild(SEED).get(size), new Patches())
            .run();
    Tally tally = new Tally().add(verdict.history());
    System.out.print(tally);
    assertThat(verdict.summary()).isEmpty();
    assertThat(tally.idle()).isEmpty();
  }

  /** One cluster after another, each from the next seed: three nodes if that is odd, else five. */
  @Test
  @Timeout(value = 365, unit = TimeUnit.DAYS)
  @EnabledIfSystemProperty(named = "campaign.minutes", matches = ".*")
  void forAsLongAsAsked() throws IOException {
    double minutes = Double.parseDouble(System.getProperty("campaign.minutes"));
    Deadline end = Deadline.after(Duration.ofSeconds((long) (60 * minutes)));
    var tally = new Tally();
    Map<Long, List<String>> failures = new TreeMap<>();
    long seed = SEED;
    do {
      Verdict verdict =
          new Campaign(
                  "seed-" + seed,
                  seed % 2 == 0 ? 5 : 3,
                  seed,
                  new Schedule(seed).rounds(ROUNDS_EACH),
                  new Patches())
              .run(end);
      tally.add(verdict.history());
      verdict.summary().forEach(System.out::println);
      if (!verdict.summary().isEmpty()) {
        failures.put(seed, verdict.summary());
      }
      seed++;
    } while (!end.hasPassed());
    System.out.printf(
        "Seeds %d to %d, of which %d failed:%n%s", SEED, seed - 1, failures.size(), tally);
    assertThat(failures).isEmpty();
    assertThat(tally.idle()).isEmpty();
    if (minutes >= MINUTES_FOR_EVERY_FAULT) {
      assertThat(tally.missingFaults()).isEmpty();
    }
  }
}
