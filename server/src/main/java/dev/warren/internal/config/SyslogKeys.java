package dev.warren.internal.config;

import static dev.warren.internal.config.Types.oneOf;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.tls.Tls;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys that say where syslog is, and how to speak to it. */
public final class SyslogKeys {
  /** By their codes. */
  private static final List<String> FACILITIES =
      List.of(
          "kern",
          "user",
          "mail",
          "daemon",
          "auth",
          "syslog",
          "lpr",
          "news",
          "uucp",
          "cron",
          "authpriv",
          "ftp",
          "ntp",
          "audit",
          "alert",
          "clock",
          "local0",
          "local1",
          "local2",
          "local3",
          "local4",
          "local5",
          "local6",
          "local7");

  /**
   * What they come to.
   *
   * @param stream whether it goes over TCP
   * @param ownHost this host's name, for each message's header
   */
  public record Settings(
      HostPort server,
      boolean stream,
      @Nullable Tls tls,
      boolean rfc5424,
      int facility,
      String ownHost,
      String identity) {}

  private final Key<String> host;
  private final Key<Integer> port;
  private final Key<String> transport;
  private final Key<String> protocol;
  private final Key<String> facility;
  private final Key<String> identity;
  private final TlsKeys tls;

  SyslogKeys(Consumer<Key<?>> register) {
    BiFunction<String, String, Key.Declaration> key =
        (name, text) -> new Key.Declaration(register, "log.syslog." + name, text);
    host =
        key.apply("host", "The syslog server.")
            .alias("log.syslog.ip")
            .value(Types.HOST, Hosts.LOOPBACK);
    port = key.apply("port", "Its port.").value(Types.integer(1, 65535), "514");
    transport =
        key.apply("transport", "Over TCP and TLS, each message follows its length.")
            .value(oneOf("udp", "tcp", "tls|ssl"), "udp");
    protocol =
        key.apply("protocol", "The form of each message's header.")
            .value(oneOf("rfc3164", "rfc5424"), "rfc3164");
    facility =
        key.apply("facility", "The messages' facility.")
            .value(
                Types.TEXT.where("a facility such as daemon, user or local0", FACILITIES::contains),
                "daemon");
    identity =
        key.apply("identity", "The program's name in each message.")
            .value(
                Types.TEXT.where(
                    "1 to 48 ASCII characters, without spaces",
                    text -> text.matches("[!-~]{1,48}")),
                "rabbitmq");
    tls = new TlsKeys(register, false, "log.syslog.ssl_options");
  }

  /** It reads the TLS files. */
  public Settings settings(Configuration config) {
    return new Settings(
        new HostPort(config.get(host), config.get(port)),
        !config.get(transport).equals("udp"),
        config.get(transport).equals("tls") ? new Tls(tls.settings(config, Slots.TOP)) : null,
        config.get(protocol).equals("rfc5424"),
        FACILITIES.indexOf(config.get(facility)),
        Hosts.shortName(),
        config.get(identity));
  }

  void judge(ConfigCheck check, Configuration config) {
    if (config.get(transport).equals("tls")) {
      tls.judge(check, config, Slots.TOP);
    } else if (!check.isWrong(transport)) {
      // Passing over them would send in plain text what was meant to have TLS.
      Stream.of(tls.authorities, tls.certificate)
          .forEach(
              key ->
                  check.overrule(key, Finding.Verdict.WRONG, "it needs " + transport + " = tls"));
      check.ignoreAll("log\\.syslog\\.ssl_options\\..*", "it needs " + transport + " = tls");
    }
  }
}
