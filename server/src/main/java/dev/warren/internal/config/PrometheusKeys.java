package dev.warren.internal.config;

import dev.warren.internal.admin.metrics.MetricsSettings;
import dev.warren.internal.common.HostPort;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The keys of the metrics' listeners. */
public final class PrometheusKeys {
  public static final int METRICS_PORT = 15692;

  // Filled while the class is initialised, and never after.
  private static final List<Key<?>> DECLARED = new ArrayList<>();

  private static final WebPorts PORTS =
      new WebPorts(DECLARED::add, "prometheus", "the metrics", METRICS_PORT);
  public static final Key<Optional<Integer>> PORT = PORTS.plain.port();
  public static final Key<Optional<Integer>> TLS_PORT = PORTS.secure.port();
  public static final Key<Optional<String>> NO_LISTENER = PORTS.noPlain;
  private static final Key<String> PATH =
      key("prometheus.path", "Where the metrics are. `/per-object` and `/detailed` come after it.")
          .value(WebPorts.PATH, "/metrics");
  private static final Key<Boolean> PER_OBJECT =
      key(
              "prometheus.return_per_object_metrics",
              "Whether that path lists each queue in place of the sums.")
          .value(Types.BOOLEAN, "false");
  private static final Key<Boolean> NEEDS_LOGIN =
      key(
              "prometheus.authentication.enabled",
              "Whether the metrics need a user with the `monitoring` or `administrator` tag.")
          .value(Types.BOOLEAN, "false");

  private PrometheusKeys() {}

  static List<Key<?>> all() {
    return List.copyOf(DECLARED);
  }

  /** The listener without TLS, if there is one. */
  public static Optional<HostPort> listener(Configuration config) {
    return PORTS.listener(config);
  }

  /** It reads the TLS files. */
  public static MetricsSettings settings(Configuration config) {
    return new MetricsSettings(
        PORTS.ports(config),
        config.get(PATH),
        config.get(PER_OBJECT),
        config.get(NEEDS_LOGIN),
        config.get(MessagingKeys.PRODUCT_VERSION));
  }

  static void judge(ConfigCheck check, Configuration config, List<HostPort> taken) {
    PORTS.judge(check, config, taken);
  }

  private static Key.Declaration key(String name, String description) {
    return new Key.Declaration(DECLARED::add, name, description);
  }
}
