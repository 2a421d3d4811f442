package dev.warren.internal.auth.erlang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import org.junit.jupiter.api.Test;

class TermReaderTest {
  private static final String SAMPLE =
      """
      % a comment, with "a quote
      [{a, 'B c', -1.5e3},  % another
       #{<<"k"/utf8, "ey">> => "x\\"\\\\\\n\\x41\\101\\x{e9}\\." "%y"}, <<>>, []].
      """;

  @Test
  void readsEachKindAndPrintsWhatReadsBack() {
    Term term = TermReader.read(SAMPLE);
    assertThat(term.item(1).item(0).item(1).text()).isEqualTo("x\"\\\nAAé.%y");
    assertThat(term.item(1).line()).isEqualTo(3);
    assertThat(term)
        .hasToString("[{a, 'B c', -1.5e3}, #{\"key\" => \"x\\\"\\\\\\nAAé.%y\"}, \"\", []]");
    assertThat(TermReader.read(term.toString())).hasToString(term.toString());
  }

  @Test
  void deepNestingIsRefused() {
    assertThatThrownBy(() -> TermReader.read("[".repeat(100_000))).hasMessageContaining("64 deep");
  }

  @Test
  void damagedTextIsReadOrRefusedAndNothingElse() {
    var random = new Random(1);
    int refused = 0;
    for (int round = 0; round < 20_000; round++) {
      var text =
          new StringBuilder(
              SAMPLE.substring(
                  0, round % 7 == 0 ? 1 + random.nextInt(SAMPLE.length()) : SAMPLE.length()));
      text.setCharAt(random.nextInt(text.length()), SAMPLE.charAt(random.nextInt(SAMPLE.length())));
      try {
        String printed = TermReader.read(text.toString()).toString();
        assertThat(TermReader.read(printed)).hasToString(printed);
      } catch (TermReader.Malformed expected) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1000, 19_000);
  }
}
