package dev.warren.internal.conformance.fuzz;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import dev.warren.internal.amqp.codec.CodecRules;
import dev.warren.internal.amqp.codec.Samples;

/** Holds the decoders to their rules, on raw bytes and on damaged samples. */
public final class Codec {
  private Codec() {}

  public static void fuzzerTestOneInput(FuzzedDataProvider data) {
    var samples = new Samples(bound -> data.consumeInt(0, bound - 1));
    switch (samples.below(6)) {
      case 0 -> CodecRules.checkFrames(data.consumeRemainingAsBytes());
      case 1 -> CodecRules.checkTable(data.consumeRemainingAsBytes());
      case 2 -> CodecRules.checkProperties(data.consumeRemainingAsBytes());
      case 3 -> CodecRules.checkFrames(samples.damaged(samples.publish(samples.below(2))));
      case 4 -> CodecRules.checkTable(samples.damaged(samples.fields()));
      default -> CodecRules.checkProperties(samples.damaged(samples.properties()));
    }
  }
}
