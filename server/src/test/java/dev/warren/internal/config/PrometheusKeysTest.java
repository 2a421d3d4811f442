package dev.warren.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class PrometheusKeysTest {
  private static Optional<String> listener(Map<String, String> settings) {
    return PrometheusKeys.listener(Configuration.of(settings)).map(Object::toString);
  }

  @Test
  void theListenerLeavesLoopbackOnlyWhenAsked() {
    assertThat(listener(Map.of())).contains("127.0.0.1:15692");
    assertThat(listener(Map.of("admin.listener", "0"))).contains("127.0.0.1:0");
    assertThat(listener(Map.of("prometheus.tcp.port", "9419"))).contains("0.0.0.0:9419");
    assertThat(listener(Map.of("prometheus.tcp.listener", "none"))).isEmpty();
  }

  @Test
  void aPortIsNotShared() {
    assertThatThrownBy(() -> listener(Map.of("prometheus.tcp.port", "15672")))
        .hasMessageContaining("another listener has that port");
  }

  @Test
  void whatHasNoEffectIsReported() {
    Configuration config =
        Configuration.of(
            Map.of(
                "prometheus.tcp.listener",
                "none",
                "prometheus.path",
                "/m",
                "prometheus.tcp.compress",
                "true"));
    assertThat(config.warnings()).hasSize(2).anyMatch(line -> line.contains("opens no listener"));
  }
}
