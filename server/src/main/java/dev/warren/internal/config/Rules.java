package dev.warren.internal.config;

import static dev.warren.internal.config.Finding.Verdict.IGNORED;
import static dev.warren.internal.config.Finding.Verdict.WRONG;

import dev.warren.internal.common.HostPort;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What must hold between keys. A rule keeps quiet when a key that it depends on is wrong. */
final class Rules {
  private static final List<Key<?>> CLUSTER_TLS =
      List.of(Keys.CLUSTER_TLS_CACERTFILE, Keys.CLUSTER_TLS_CERTFILE, Keys.CLUSTER_TLS_KEYFILE);
  private static final String SECURE_THE_PORT =
      "set cluster.tls.cacertfile, certfile and keyfile, or on a trusted network"
          + " cluster.allow_plaintext = true";

  private final ConfigCheck check;
  private final Configuration config;

  Rules(ConfigCheck check, Configuration config) {
    this.check = check;
    this.config = config;
  }

  void apply() {
    listeners();
    discovery();
    definitions();
    LogKeys.judge(check, config);
    messaging();
    new AuthRules(check, config).apply();
    List<HostPort> taken = new ArrayList<>(MessagingKeys.listeners(config));
    taken.addAll(List.of(config.get(Keys.ADMIN_LISTENER), config.get(Keys.CLUSTER_LISTENER)));
    ManagementKeys.judge(check, config, taken);
    PrometheusKeys.judge(check, config, taken);
    if (config.get(Keys.LOOPBACK_USERS_NONE).isPresent()) {
      check.overrule(Keys.LOOPBACK_USERS, IGNORED, "loopback_users = none clears the list");
    }
  }

  private void listeners() {
    List<String> missing =
        CLUSTER_TLS.stream().filter(key -> !check.isSet(key)).map(Key::name).toList();
    HostPort cluster = config.get(Keys.CLUSTER_LISTENER);
    if (missing.size() < CLUSTER_TLS.size()) {
      check.overrule(
          Keys.CLUSTER_ALLOW_PLAINTEXT, IGNORED, "with cluster.tls set, only TLS is accepted");
      if (!missing.isEmpty()) {
        String reason = "mutual TLS also needs " + String.join(" and ", missing);
        CLUSTER_TLS.forEach(key -> check.overrule(key, WRONG, reason));
      }
    } else if (!Hosts.isLoopback(cluster.host()) && !config.get(Keys.CLUSTER_ALLOW_PLAINTEXT)) {
      check.overrule(
          Keys.CLUSTER_LISTENER,
          WRONG,
          "whoever reaches a cluster port beyond loopback could control the cluster; "
              + SECURE_THE_PORT);
    }
    if (clash(cluster, config.get(Keys.ADMIN_LISTENER))) {
      check.overrule(
          check.isSet(Keys.ADMIN_LISTENER) ? Keys.ADMIN_LISTENER : Keys.CLUSTER_LISTENER,
          WRONG,
          "admin.listener and cluster.listener need different ports");
    }
  }

  static boolean clash(HostPort one, HostPort other) {
    return one.port() != 0
        && one.port() == other.port()
        && (one.equals(other) || Hosts.isWildcard(one.host()) || Hosts.isWildcard(other.host()));
  }

  private void discovery() {
    if (check.isWrong(Keys.DISCOVERY_BACKEND)) {
      return;
    }
    if (config.get(Keys.DISCOVERY_BACKEND).equals("dns")) {
      check.require(Keys.DISCOVERY_BACKEND, Keys.DNS_HOSTNAME);
      check.overrule(Keys.CLASSIC_CONFIG_NODES, IGNORED, "the discovery backend is dns");
      warnIfUnreachable(Keys.DNS_HOSTNAME, config.get(Keys.DNS_HOSTNAME).stream());
    } else {
      // Passing over it would leave each node a cluster of its own.
      check.overrule(
          Keys.DNS_HOSTNAME,
          check.isSet(Keys.DISCOVERY_BACKEND) || check.isSet(Keys.CLASSIC_CONFIG_NODES)
              ? IGNORED
              : WRONG,
          "it needs " + Keys.DISCOVERY_BACKEND + " = dns");
      warnIfUnreachable(
          Keys.CLASSIC_CONFIG_NODES,
          config.get(Keys.CLASSIC_CONFIG_NODES).stream().map(seed -> seed.address().host()));
    }
  }

  /** Only a warning: any name may resolve to loopback, and nothing is looked up here. */
  private void warnIfUnreachable(Key<?> key, Stream<String> peerHosts) {
    HostPort listener = config.get(Keys.CLUSTER_LISTENER);
    if (Hosts.isLoopback(listener.host())
        && !check.isWrong(Keys.CLUSTER_LISTENER)
        && peerHosts.anyMatch(host -> !Hosts.isLoopback(host))) {
      check.warn(
          key,
          "nodes on other hosts cannot reach this one, which listens on %s; set cluster.listener = 0.0.0.0:%d, then %s"
              .formatted(listener, listener.port(), SECURE_THE_PORT));
    }
  }

  private void definitions() {
    if (check.isWrong(Keys.DEFINITIONS_BACKEND)) {
      return;
    }
    if (config.get(Keys.DEFINITIONS_BACKEND).equals("https")) {
      check.require(Keys.DEFINITIONS_BACKEND, Keys.DEFINITIONS_URL);
      check.overrule(Keys.DEFINITIONS_PATH, IGNORED, "definitions come from definitions.https.url");
    } else {
      check.require(Keys.DEFINITIONS_BACKEND, Keys.DEFINITIONS_PATH);
      check.ignoreAll(
          "definitions\\.(https|tls)\\..*", "it needs definitions.import_backend = https");
    }
    if (config.get(Keys.DEFINITIONS_VERIFY).equals("verify_none")) {
      check.overrule(
          Keys.DEFINITIONS_VERIFY,
          IGNORED,
          "the server is always verified; name its authority in definitions.tls.cacertfile");
    }
  }

  private void messaging() {
    if (config.get(MessagingKeys.NO_LISTENERS).isPresent()) {
      check.overrule(MessagingKeys.LISTENERS, IGNORED, "listeners.tcp = none opens no listener");
    }
    for (Key<HostPort> other : List.of(Keys.ADMIN_LISTENER, Keys.CLUSTER_LISTENER)) {
      if (MessagingKeys.listeners(config).stream()
          .anyMatch(amqp -> clash(amqp, config.get(other)))) {
        check.overrule(
            check.isSet(other) ? other : MessagingKeys.LISTENERS,
            WRONG,
            "listeners.tcp and " + other.names().get(0) + " need different ports");
      }
    }
    List<HostPort> plain =
        Stream.concat(
                MessagingKeys.listeners(config).stream(),
                Stream.of(config.get(Keys.ADMIN_LISTENER), config.get(Keys.CLUSTER_LISTENER)))
            .toList();
    for (Key<?> secure : List.of(AuthKeys.TLS_LISTENERS, AuthKeys.ADMIN_TLS_LISTENER)) {
      check.overrule(
          secure,
          (slot, address) -> plain.stream().anyMatch(other -> clash((HostPort) address, other)),
          WRONG,
          "a listener without TLS has that port");
    }
    if (config.get(MessagingKeys.MEMORY_ABSOLUTE).isPresent()) {
      check.overrule(MessagingKeys.MEMORY_RELATIVE, IGNORED, "the absolute limit outranks it");
    }
    if (config.get(MessagingKeys.DISK_FREE_ABSOLUTE).isPresent()) {
      check.overrule(MessagingKeys.DISK_FREE_RELATIVE, IGNORED, "the absolute limit outranks it");
    }
  }
}
