package dev.warren.internal.common;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.model.WarrenException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextDecoderTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void everyUnicodeFormReadsTheSameAcrossBufferBoundaries(String charset) {
    String text = "#一 café 🐇.\n".repeat(20_000);
    for (String mark : List.of("", "\uFEFF")) {
      for (String lineEnd : List.of("\n", "\r\n", "\r")) {
        byte[] bytes = (mark + text.replace("\n", lineEnd)).getBytes(Charset.forName(charset));
        assertThat(TextDecoder.decode(bytes, "f")).isEqualTo(text);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "a", "{}", "\n\n"})
  void shortTextsAreKept(String text) {
    assertThat(TextDecoder.decode(text.getBytes(UTF_8), "f")).isEqualTo(text);
    assertThat(TextDecoder.decode(text.getBytes(UTF_16), "f")).isEqualTo(text);
  }

  @Test
  void aCodePageIsRefusedWithItsLine() {
    byte[] bytes = ("plain\r\n".repeat(9_999) + "café au lait").getBytes(ISO_8859_1);
    assertThatThrownBy(() -> TextDecoder.decode(bytes, "a.conf"))
        .isInstanceOf(WarrenException.class)
        .hasMessage("a.conf: line 10000 has bytes that are not valid UTF-8; save it as UTF-8");
  }

  @Test
  void aCharacterCutShortIsRefused() {
    byte[] bytes = Arrays.copyOf("café".getBytes(UTF_8), 4);
    assertThatThrownBy(() -> TextDecoder.decode(bytes, "f")).hasMessageContaining("line 1");
  }

  @Test
  void binaryContentIsRefused() {
    assertThatThrownBy(() -> TextDecoder.decode("PK\3\4\0\0".getBytes(UTF_8), "f"))
        .hasMessageContaining("NUL");
  }
}
