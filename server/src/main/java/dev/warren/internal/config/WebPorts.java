package dev.warren.internal.config;

import static dev.warren.internal.config.Finding.Verdict.IGNORED;
import static dev.warren.internal.config.Finding.Verdict.WRONG;

import dev.warren.internal.admin.http.HttpServer;
import dev.warren.internal.admin.http.ManagementSettings;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.tls.Tls;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys of one HTTP service's two listeners, the one without TLS and the one with it. */
final class WebPorts {
  /** Reads as empty, or as a path that starts with a slash and does not end with one. */
  static final ValueType<String> PATH =
      ValueType.of(
          "a path such as /warren",
          text ->
              Optional.of(("/" + text + "/").replaceAll("/+", "/"))
                  .filter(path -> path.matches("[\\w.~/-]+") && !path.matches(".*/\\.\\.?/.*"))
                  .map(path -> path.substring(0, path.length() - 1)));

  final Side plain;
  final Side secure;
  final Key<Optional<String>> noPlain;
  private final String prefix;
  private final int defaultPort;
  private final TlsKeys tls;

  /** The keys of one listener. */
  record Side(
      Key<Optional<Integer>> port,
      Key<Optional<String>> ip,
      Key<Duration> idle,
      Key<Duration> transfer) {
    private static Side declare(
        Consumer<Key<?>> register,
        String prefix,
        List<String> aliases,
        String ofPort,
        String ofIp) {
      BiFunction<String, String, Key.Declaration> key =
          (name, text) -> new Key.Declaration(register, prefix + name, text);
      Key.Declaration port = key.apply("port", ofPort);
      Key.Declaration ip = key.apply("ip", ofIp);
      for (String alias : aliases) {
        port.alias(alias + ".port");
        ip.alias(alias + ".ip");
      }
      return new Side(
          port.optional(Types.integer(0, 65535)),
          ip.optional(Types.HOST),
          key.apply(
                  "idle_timeout",
                  "How long a connection to that port may take to bring its next request.")
              .value(Types.millis(100, 86_400_000), "60000"),
          key.apply(
                  "inactivity_timeout",
                  "How long a request's body, or a reply, may take to cross it.")
              .value(Types.millis(100, 86_400_000), "120000"));
    }

    private Optional<HostPort> address(Configuration config) {
      return config
          .get(port)
          .map(
              number ->
                  new HostPort(
                      config.get(ip).orElse(number == 0 ? Hosts.LOOPBACK : "0.0.0.0"), number));
    }

    private ManagementSettings.Port at(HostPort address, @Nullable Tls tls, Configuration config) {
      return new ManagementSettings.Port(
          address,
          tls,
          port.name(),
          new HttpServer.Timeouts(config.get(idle), config.get(transfer)));
    }
  }

  /** An alias is another prefix for the port and the address without TLS. */
  WebPorts(
      Consumer<Key<?>> register,
      String prefix,
      String service,
      int defaultPort,
      String... aliases) {
    this.prefix = prefix;
    this.defaultPort = defaultPort;
    plain =
        Side.declare(
            register,
            prefix + ".tcp.",
            List.of(aliases),
            "The port of %s; 0 picks a free one. Unset, it is %d on loopback, a free port if `admin.listener` has been moved, and none if `%s.ssl.port` is set."
                .formatted(service, defaultPort, prefix),
            "Its address. Every address if a port other than 0 is set, and otherwise loopback.");
    secure =
        Side.declare(
            register,
            prefix + ".ssl.",
            List.of(),
            "A port for them with TLS.",
            "Its address, as for `" + prefix + ".tcp.ip`.");
    tls = new TlsKeys(register, true, prefix + ".ssl");
    noPlain =
        new Key.Declaration(
                register,
                prefix + ".tcp.listener",
                "Opens no port without TLS for " + service + ".")
            .optional(Types.oneOf("none"));
  }

  /** The listener without TLS, if there is one. */
  Optional<HostPort> listener(Configuration config) {
    if (config.get(noPlain).isPresent()) {
      return Optional.empty();
    }
    if (config.get(plain.port).isPresent() || config.get(secure.port).isPresent()) {
      return plain.address(config);
    }
    // A node whose admin port was moved shares its host, so a fixed port would clash.
    boolean alone = config.get(Keys.ADMIN_LISTENER).port() == Keys.ADMIN_PORT;
    return Optional.of(
        new HostPort(config.get(plain.ip).orElse(Hosts.LOOPBACK), alone ? defaultPort : 0));
  }

  /** It reads the TLS files. */
  List<ManagementSettings.Port> ports(Configuration config) {
    return Stream.concat(
            listener(config).map(address -> plain.at(address, null, config)).stream(),
            secure
                .address(config)
                .map(
                    address -> secure.at(address, new Tls(tls.settings(config, Slots.TOP)), config))
                .stream())
        .toList();
  }

  /** Adds its addresses to those that are taken. */
  void judge(ConfigCheck check, Configuration config, List<HostPort> taken) {
    if (config.get(noPlain).isPresent()) {
      String unused =
          check.isSet(secure.port) ? "tcp\\.(?!listener).*" : "(?!tcp\\.listener|ssl\\.).*";
      check.ignoreAll(prefix + "\\." + unused, noPlain + " = none opens no listener");
    }
    if (config.get(secure.port).isPresent()) {
      check.require(secure.port, tls.certificate);
      tls.judge(check, config, Slots.TOP);
      if (config.get(plain.port).isEmpty() && !check.isWrong(plain.port)) {
        Stream.of(plain.ip, plain.idle, plain.transfer)
            .forEach(
                key ->
                    check.overrule(
                        key, IGNORED, "only " + secure.port + " is open; add " + plain.port));
      }
    } else if (!check.isWrong(secure.port)) {
      // Passing over it would serve in plain text what was meant to have TLS.
      check.overrule(tls.certificate, WRONG, "it needs " + secure.port);
      if (!check.isSet(tls.certificate)) {
        check.ignoreAll(prefix + "\\.ssl\\..*", "it needs " + secure.port);
      }
    }
    BiConsumer<Key<?>, HostPort> claim =
        (key, address) -> {
          if (taken.stream().anyMatch(other -> Rules.clash(address, other))) {
            check.overrule(key, WRONG, "another listener has that port");
          }
          taken.add(address);
        };
    listener(config).ifPresent(address -> claim.accept(plain.port, address));
    secure.address(config).ifPresent(address -> claim.accept(secure.port, address));
  }
}
