package dev.warren.internal.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class SpellingTest {
  @Test
  void aShortWordIsTakenOnlyForOneThatItResembles() {
    assertThat(Spelling.nearest("zz", List.of("", "ab", "orders"))).isEmpty();
    assertThat(Spelling.nearest("zz", List.of("", "ab", "zy"))).contains("zy");
  }
}
