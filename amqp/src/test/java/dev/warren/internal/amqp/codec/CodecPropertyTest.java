package dev.warren.internal.amqp.codec;

import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class CodecPropertyTest {
  private static final int SEEDS = 1000;

  private static void forEachSample(Function<Samples, byte[]> make, Consumer<byte[]> rule) {
    for (int seed = 0; seed < SEEDS; seed++) {
      var samples = new Samples(new Random(seed * 0x9E3779B97F4A7C15L)::nextInt);
      byte[] whole = make.apply(samples);
      assertThatCode(
              () -> {
                rule.accept(whole);
                rule.accept(samples.damaged(whole));
              })
          .as("seed %d", seed)
          .doesNotThrowAnyException();
    }
  }

  @Test
  void tables() {
    forEachSample(Samples::fields, CodecRules::checkTable);
  }

  @Test
  void properties() {
    forEachSample(Samples::properties, CodecRules::checkProperties);
  }

  @Test
  void frames() {
    forEachSample(
        samples ->
            Samples.bytesOf(
                out -> out.writeBytes(samples.publish(1)).writeBytes(samples.publish(2))),
        CodecRules::checkFrames);
  }
}
