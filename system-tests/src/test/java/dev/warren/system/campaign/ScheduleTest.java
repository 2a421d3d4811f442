package dev.warren.system.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  @Test
  void aSeedGivesTheSameRoundsAndAnotherOthers() {
    assertThat(new Schedule(7).rounds(20))
        .isEqualTo(new Schedule(7).rounds(20))
        .isNotEqualTo(new Schedule(8).rounds(20));
  }

  @Test
  void theBuildsRoundsHaveEveryFaultAndChangeAndWipeOnlyAWholeCluster() {
    for (long seed = 0; seed < 100; seed++) {
      List<Round> rounds =
          CampaignTest.roundsOfTheBuild(seed).values().stream().flatMap(List::stream).toList();
      assertThat(
              rounds.stream().flatMap(round -> round.strikes().stream()).map(Round.Strike::fault))
          .contains(Fault.values());
      assertThat(rounds.stream().flatMap(round -> round.change().stream()))
          .contains(Change.values());
      assertThat(
              rounds.stream()
                  .flatMap(round -> round.strikes().stream().skip(1))
                  .map(Round.Strike::fault))
          .doesNotContain(Fault.WIPE);
    }
  }
}
