package dev.warren.internal.server;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.admin.AdminSettings;
import dev.warren.internal.amqp.Mechanisms;
import dev.warren.internal.broker.BrokerSettings;
import dev.warren.internal.broker.Defaults;
import dev.warren.internal.config.AuthConfig;
import dev.warren.internal.config.AuthKeys;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.Keys;
import dev.warren.internal.config.LogKeys;
import dev.warren.internal.config.MessagingKeys;
import dev.warren.internal.flags.FeatureSettings;
import dev.warren.internal.link.LinkSettings;
import dev.warren.internal.link.LinkTls;
import dev.warren.internal.membership.DataFolder;
import dev.warren.internal.membership.DnsDiscovery;
import dev.warren.internal.membership.PeerDiscovery;
import dev.warren.internal.store.StoreSettings;
import dev.warren.internal.tls.CertificateNames;
import dev.warren.internal.tls.Tls;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.TopologySize;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns a configuration into the settings of each part of a node. */
record NodeSettings(Configuration config) {
  LinkSettings link() {
    LinkTls tls =
        config
            .get(Keys.CLUSTER_TLS_CACERTFILE)
            .map(
                authority ->
                    new LinkTls(
                        authority,
                        config.get(Keys.CLUSTER_TLS_CERTFILE).orElseThrow(),
                        config.get(Keys.CLUSTER_TLS_KEYFILE).orElseThrow()))
            .orElse(null);
    return new LinkSettings(
        config.get(Keys.CLUSTER_LISTENER),
        config.advertisedAddress(0),
        config.get(Keys.CLUSTER_PEER_ADDRESSES),
        config.get(Keys.CLUSTER_SILENCE_TIMEOUT),
        tls);
  }

  StoreSettings store(DataFolder folder) {
    return new StoreSettings(
        folder.storeFolder(),
        config.get(Keys.METADATA_SNAPSHOT_ENTRIES),
        config.get(Keys.METADATA_LOG_SEGMENT_SIZE),
        config.get(Keys.METADATA_ELECTION_TIMEOUT));
  }

  PeerDiscovery discovery(int clusterPort) {
    if (config.get(Keys.DISCOVERY_BACKEND).equals("dns")) {
      return new DnsDiscovery(
          config.get(Keys.DNS_HOSTNAME).orElseThrow(),
          clusterPort,
          config.get(Keys.TARGET_CLUSTER_SIZE_HINT).orElse(DnsDiscovery.ASSUMED_SIZE));
    }
    return PeerDiscovery.classic(
        config.get(Keys.NODE_NAME),
        config.get(Keys.CLASSIC_CONFIG_NODES).stream()
            .map(seed -> Map.entry(seed.name(), seed.address()))
            .toList());
  }

  FeatureSettings features() {
    return new FeatureSettings(
        config.get(Keys.FEATURE_FLAGS_INITIAL).orElse(""),
        config.get(Keys.DEPRECATED_FEATURES_PERMIT),
        config.get(Keys.FEATURE_FLAGS_MIGRATION_TIMEOUT));
  }

  BrokerSettings broker() {
    String module = config.get(Keys.PASSWORD_HASHING_MODULE);
    var hashing =
        PasswordHash.Algorithm.valueOf(
            module.substring(module.lastIndexOf('_') + 1).toUpperCase(Locale.ROOT));
    return new BrokerSettings(
        config.get(Keys.NODE_NAME),
        hashing,
        config.loopbackUsers(),
        config.get(Keys.DEFAULT_QUEUE_TYPE),
        config.get(MessagingKeys.EVENT_VHOST).orElse(config.get(Keys.DEFAULT_VHOST)),
        config.get(MessagingKeys.EVENT_VHOST).isPresent(),
        config.get(LogKeys.EXCHANGE) ? config.get(Keys.DEFAULT_VHOST) : null,
        new AuthConfig(config).chain(),
        new AuthConfig(config).passwordRule(),
        new TopologySize(
            config.get(Keys.TOPOLOGY_MAX_SIZE).orElse(BrokerSettings.TOPOLOGY_BYTES_DEFAULT),
            config.get(Keys.VHOST_MAX),
            config.get(Keys.CLUSTER_EXCHANGE_LIMIT),
            config.get(Keys.CLUSTER_QUEUE_LIMIT)));
  }

  AdminSettings admin(@Nullable Tls tls) {
    Mechanisms mechanisms = new AuthConfig(config).mechanisms();
    CertificateNames names =
        mechanisms.names().contains("EXTERNAL") ? mechanisms.certificateNames() : null;
    return new AdminSettings(
        config.get(Keys.ADMIN_LISTENER),
        config
            .get(AuthKeys.ADMIN_TLS_LISTENER)
            .map(listener -> new AdminSettings.Secure(listener, requireNonNull(tls), names))
            .orElse(null),
        AdminSettings.PATIENCE,
        AdminSettings.IDLE_MAX);
  }

  Defaults defaults() {
    return new Defaults(
        config.get(Keys.DEFAULT_VHOST),
        config.get(Keys.DEFAULT_USER),
        config.get(Keys.DEFAULT_PASS),
        config.defaultUserTags(),
        config.get(Keys.DEFAULT_PERMISSIONS_CONFIGURE),
        config.get(Keys.DEFAULT_PERMISSIONS_WRITE),
        config.get(Keys.DEFAULT_PERMISSIONS_READ));
  }
}
