package dev.warren.internal.topology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.model.FieldValue;
import org.junit.jupiter.api.Test;

class FootprintTest {
  private static long ofText(int characters) {
    return Footprint.of(new GlobalParameter("p", new FieldValue.Text("ж".repeat(characters))));
  }

  @Test
  void aTextThatTakesARegionOfTheHeapToItselfCountsAsAllOfIt() {
    assertThat(ofText(100_000)).isBetween(200_000L, 201_000L);
    assertThat(ofText(1 << 18)).isGreaterThan(1 << 20);
  }
}
