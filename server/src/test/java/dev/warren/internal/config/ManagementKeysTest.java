package dev.warren.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.server.Embedding;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManagementKeysTest {
  private static String listener(Map<String, String> settings) {
    return ManagementKeys.listener(Configuration.of(settings)).orElseThrow().toString();
  }

  @Test
  void listensOnLoopbackUntilAPortIsSet() {
    assertThat(listener(Map.of())).isEqualTo("127.0.0.1:15672");
    assertThat(listener(Map.of("admin.listener", "0"))).isEqualTo("127.0.0.1:0");
    assertThat(listener(Map.of("management.tcp.port", "0"))).isEqualTo("127.0.0.1:0");
    assertThat(listener(Map.of("management.listener.port", "8080"))).isEqualTo("0.0.0.0:8080");
  }

  @Test
  void theListenerCanBeLeftOut() {
    Configuration config =
        Configuration.of(Map.of("management.tcp.listener", "none", "management.path_prefix", "/m"));
    assertThat(ManagementKeys.settings(config, null).ports()).isEmpty();
    assertThat(config.warnings()).singleElement().asString().contains("path_prefix", "no listener");
  }

  @Test
  void anEmbeddedNodeListensOnlyWhenAskedAndOnLoopback() {
    assertThat(ManagementKeys.listener(Configuration.of(Embedding.withDefaults(Map.of()))))
        .isEmpty();
    for (String key : List.of("management.tcp.port", "management.listener.port")) {
      assertThat(listener(Embedding.withDefaults(Map.of(key, "8080")))).isEqualTo("127.0.0.1:8080");
      assertThat(
              listener(
                  Embedding.withDefaults(Map.of(key, "8080", "management.listener.ip", "0.0.0.0"))))
          .isEqualTo("0.0.0.0:8080");
    }
    assertThat(Embedding.withDefaults(Map.of("management.ssl.port", "8443")))
        .containsEntry("management.ssl.ip", "127.0.0.1");
  }

  @ParameterizedTest
  @CsvSource({
    "management.tcp.port, 15682, another listener has that port",
    "management.ssl.port, 15671, management.ssl.certfile",
    "management.listener.ssl, true, management.ssl.port",
    "management.path_prefix, /a/../b, a path",
    "management.restrictions.operator_policy_changes.disabled, true, protection"
  })
  void refuses(String key, String value, String reason) {
    assertThatThrownBy(() -> Configuration.of(Map.of(key, value))).hasMessageContaining(reason);
  }
}
