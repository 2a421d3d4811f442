package dev.warren.internal.config;

import static dev.warren.internal.config.Finding.Verdict.IGNORED;
import static dev.warren.internal.config.Finding.Verdict.WRONG;

import dev.warren.internal.admin.http.HttpServer;
import dev.warren.internal.admin.http.ManagementSettings;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.tls.Tls;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys of the HTTP API and the console. */
public final class ManagementKeys {
  public static final int HTTP_PORT = 15672;

  // Filled while the class is initialised, and never after.
  private static final List<Key<?>> DECLARED = new ArrayList<>();

  public static final Key<Optional<Integer>> PORT =
      key(
              "management.tcp.port",
              "The port of the HTTP API and the console; 0 picks a free one. Unset, it is 15672 on loopback, a free port if `admin.listener` has been moved, and none if `management.ssl.port` is set.")
          .alias("management.listener.port")
          .optional(Types.integer(0, 65535));
  static final Key<Optional<String>> IP =
      key(
              "management.tcp.ip",
              "Its address. Every address if a port other than 0 is set, and otherwise loopback.")
          .alias("management.listener.ip")
          .optional(Types.HOST);
  private static final Key<Duration> IDLE = idle("tcp");
  private static final Key<Duration> TRANSFER = transfer("tcp");
  public static final Key<Optional<Integer>> TLS_PORT =
      key("management.ssl.port", "A port for them with TLS.").optional(Types.integer(0, 65535));
  private static final Key<Optional<String>> TLS_IP =
      key("management.ssl.ip", "Its address, as for `management.tcp.ip`.").optional(Types.HOST);
  private static final Key<Duration> TLS_IDLE = idle("ssl");
  private static final Key<Duration> TLS_TRANSFER = transfer("ssl");
  private static final TlsKeys TLS = new TlsKeys(DECLARED::add, true, "management.ssl");
  private static final Key<Optional<String>> PATH_PREFIX =
      key("management.path_prefix", "A path under which the API and the console are served.")
          .optional(
              ValueType.of(
                  "a path such as /warren",
                  text ->
                      Optional.of(("/" + text + "/").replaceAll("/+", "/"))
                          .filter(
                              path -> path.matches("[\\w.~/-]+") && !path.matches(".*/\\.\\.?/.*"))
                          .map(path -> path.substring(0, path.length() - 1))));
  private static final Key<Boolean> NO_BASIC_AUTH =
      key("management.disable_basic_auth", "Accepts only Bearer tokens over HTTP.")
          .value(Types.BOOLEAN, "false");
  private static final Key<Integer> BODY_BYTES =
      key(
              "management.http.max_body_size",
              "The most bytes in a request that imports definitions or publishes a message.")
          .value(Types.integer(1024, 128 << 20), "20000000");
  private static final Key<Optional<String>> HSTS =
      key(
              "management.hsts.policy",
              "The value of a `Strict-Transport-Security` header on every reply.")
          .optional(
              ValueType.of(
                  "a header's value, in ASCII",
                  text -> Optional.of(text).filter(value -> value.matches("[!-~][ -~]*"))));

  private ManagementKeys() {}

  static List<Key<?>> all() {
    return List.copyOf(DECLARED);
  }

  /** The listener without TLS, if there is one. */
  public static Optional<HostPort> listener(Configuration config) {
    if (config.get(PORT).isPresent() || config.get(TLS_PORT).isPresent()) {
      return address(config, PORT, IP);
    }
    // A node whose admin port was moved shares its host, so a fixed port would clash.
    boolean alone = config.get(Keys.ADMIN_LISTENER).port() == Keys.ADMIN_PORT;
    return Optional.of(new HostPort(config.get(IP).orElse(Hosts.LOOPBACK), alone ? HTTP_PORT : 0));
  }

  private static Optional<HostPort> address(
      Configuration config, Key<Optional<Integer>> port, Key<Optional<String>> ip) {
    return config
        .get(port)
        .map(
            number ->
                new HostPort(
                    config.get(ip).orElse(number == 0 ? Hosts.LOOPBACK : "0.0.0.0"), number));
  }

  /** It reads the TLS files. Takes the other listeners' TLS, if they have any. */
  public static ManagementSettings settings(Configuration config, @Nullable Tls others) {
    List<ManagementSettings.Port> ports = new ArrayList<>();
    listener(config)
        .ifPresent(
            address ->
                ports.add(
                    new ManagementSettings.Port(
                        address,
                        null,
                        PORT.name(),
                        new HttpServer.Timeouts(config.get(IDLE), config.get(TRANSFER)))));
    address(config, TLS_PORT, TLS_IP)
        .ifPresent(
            address ->
                ports.add(
                    new ManagementSettings.Port(
                        address,
                        new Tls(TLS.settings(config, Slots.TOP)),
                        TLS_PORT.name(),
                        new HttpServer.Timeouts(config.get(TLS_IDLE), config.get(TLS_TRANSFER)))));
    Map<String, Tls> certificates = new TreeMap<>();
    Optional.ofNullable(others).ifPresent(tls -> certificates.put("ssl_options", tls));
    ports.stream()
        .flatMap(port -> Stream.ofNullable(port.tls()))
        .forEach(tls -> certificates.put("management.ssl", tls));
    return new ManagementSettings(
        ports,
        config.get(PATH_PREFIX).orElse(""),
        !config.get(NO_BASIC_AUTH),
        config.get(BODY_BYTES),
        config
            .get(HSTS)
            .map(policy -> Map.of("strict-transport-security", policy))
            .orElse(Map.of()),
        config.get(MessagingKeys.PRODUCT_VERSION), config.get(Keys.DEFAULT_QUEUE_TYPE),
        certificates);
  }

  static void judge(ConfigCheck check, Configuration config) {
    if (config.get(TLS_PORT).isPresent()) {
      check.require(TLS_PORT, TLS.certificate);
      TLS.judge(check, config, Slots.TOP);
      if (config.get(PORT).isEmpty() && !check.isWrong(PORT)) {
        Stream.of(IP, IDLE, TRANSFER)
            .forEach(
                key -> check.overrule(key, IGNORED, "only " + TLS_PORT + " is open; add " + PORT));
      }
    } else if (!check.isWrong(TLS_PORT)) {
      // Passing over it would serve in plain text what was meant to have TLS.
      check.overrule(TLS.certificate, WRONG, "it needs " + TLS_PORT);
      if (!check.isSet(TLS.certificate)) {
        check.ignoreAll("management\\.ssl\\..*", "it needs " + TLS_PORT);
      }
    }
    List<HostPort> taken = new ArrayList<>(MessagingKeys.listeners(config));
    taken.addAll(List.of(config.get(Keys.ADMIN_LISTENER), config.get(Keys.CLUSTER_LISTENER)));
    BiConsumer<Key<?>, HostPort> claim =
        (key, address) -> {
          if (taken.stream().anyMatch(other -> Rules.clash(address, other))) {
            check.overrule(key, WRONG, "another listener has that port");
          }
          taken.add(address);
        };
    listener(config).ifPresent(address -> claim.accept(PORT, address));
    address(config, TLS_PORT, TLS_IP).ifPresent(address -> claim.accept(TLS_PORT, address));
  }

  private static Key<Duration> idle(String kind) {
    return key(
            "management." + kind + ".idle_timeout",
            "How long a connection to that port may take to bring its next request.")
        .value(Types.millis(100, 86_400_000), "60000");
  }

  private static Key<Duration> transfer(String kind) {
    return key(
            "management." + kind + ".inactivity_timeout",
            "How long a request's body, or a reply, may take to cross it.")
        .value(Types.millis(100, 86_400_000), "120000");
  }

  private static Key.Declaration key(String name, String description) {
    return new Key.Declaration(DECLARED::add, name, description);
  }
}
