package dev.warren.internal.conformance.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs Jazzer's targets on a few random inputs, so that they keep working between real runs. {@link
 * Codec}'s rules have a test beside the codec, and {@link Connections} takes over the JVM's
 * logging.
 */
class SeededFuzzTest {
  interface Target {
    void run(FuzzedDataProvider data) throws Exception;
  }

  static Stream<Arguments> targets() {
    return Stream.of(
        target("Definitions", Definitions::fuzzerTestOneInput, 100),
        target("Filters", Filters::fuzzerTestOneInput, 300),
        target("LdapQueries", LdapQueries::fuzzerTestOneInput, 300),
        target("LinkFrames", LinkFrames::fuzzerTestOneInput, 100),
        target("MetadataSegments", MetadataSegments::fuzzerTestOneInput, 100),
        target("Segments", Segments::fuzzerTestOneInput, 15),
        target("Settings", Settings::fuzzerTestOneInput, 30),
        target("Snapshots", Snapshots::fuzzerTestOneInput, 50));
  }

  private static Arguments target(String name, Target target, int seeds) {
    return Arguments.of(Named.of(name, target), seeds);
  }

  @ParameterizedTest
  @MethodSource("targets")
  void findsNothing(Target target, int seeds) {
    for (int seed = 0; seed < seeds; seed++) {
      // Generators with neighbouring seeds begin alike.
      FuzzedDataProvider data = dataFrom(new Random(seed * 0x9E3779B97F4A7C15L));
      assertThatCode(() -> target.run(data)).as("seed %d", seed).doesNotThrowAnyException();
    }
  }

  /** Has the few methods that the targets use. */
  private static FuzzedDataProvider dataFrom(Random random) {
    InvocationHandler choices =
        (proxy, method, args) ->
            switch (method.getName()) {
              case "consumeBoolean" -> random.nextBoolean();
              case "consumeInt" -> random.nextInt((int) args[0], (int) args[1] + 1);
              case "consumeBytes" -> bytes(random, (int) args[0]);
              case "consumeString" ->
                  new String(bytes(random, random.nextInt((int) args[0] + 1)), ISO_8859_1);
              case "remainingBytes" -> Integer.MAX_VALUE;
              default -> InvocationHandler.invokeDefault(proxy, method, args);
            };
    return (FuzzedDataProvider)
        Proxy.newProxyInstance(
            FuzzedDataProvider.class.getClassLoader(),
            new Class<?>[] {FuzzedDataProvider.class},
            choices);
  }

  private static byte[] bytes(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
