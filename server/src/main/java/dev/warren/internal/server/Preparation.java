package dev.warren.internal.server;

import com.google.protobuf.ByteString;
import dev.warren.internal.broker.Broker;
import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.definitions.DefinitionsFile;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.common.Futures;
import dev.warren.internal.config.BootDefinitions;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.config.Keys;
import dev.warren.internal.flags.Features;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.membership.DataFolder;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.internal.topology.GlobalParameter;
import dev.warren.internal.topology.Topology;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a node writes to its cluster before it serves: flags, defaults, definitions and the
 * cluster's name.
 */
final class Preparation implements Runnable {
  private static final Duration WRITE_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration IMPORT_TIMEOUT = Duration.ofMinutes(5);
  private static final String CLUSTER_NAME = "cluster_name";

  private final Configuration config;
  private final ReplicatedStore store;
  private final DataFolder folder;
  private final Features features;
  private final Broker broker;
  private final Messaging messaging;

  /** The incarnation that was in a cluster before this start, if there is one. */
  private final @Nullable NodeId returning;

  Preparation(
      Configuration config,
      DataFolder folder,
      ReplicatedStore store,
      Features features,
      Messaging messaging) {
    this.folder = folder;
    this.features = features;
    this.returning = folder.hasLog() ? folder.id() : null;
    this.config = config;
    this.store = store;
    this.messaging = messaging;
    this.broker = messaging.broker();
  }

  @Override
  public void run() {
    features.prepare(!folder.id().equals(returning) && Topology.of(store.localView()).seeded());
    int members = store.consensus().voters().size();
    int expected = config.get(Keys.TARGET_CLUSTER_SIZE_HINT).orElse(1);
    // Only a new cluster waits. One that has since been made smaller must still start.
    if (BootDefinitions.areConfigured(config)
        && members < expected
        && !Topology.of(store.localView()).seeded()) {
      throw new WarrenException(
          ErrorCode.UNAVAILABLE,
          "the definitions wait for %d members (cluster_formation.target_cluster_size_hint), and there are %d"
              .formatted(expected, members));
    }
    // First, or the definitions would take a queue of the last run for their own.
    messaging.prepare();
    List<DefinitionsFile> files =
        BootDefinitions.read(config).stream()
            .map(
                document ->
                    new DefinitionsFile(document.name(), ByteString.copyFrom(document.content())))
            .toList();
    Futures.join(
        broker
            .boot()
            .prepare(
                new NodeSettings(config).defaults(),
                files,
                files.isEmpty() ? WRITE_TIMEOUT : IMPORT_TIMEOUT));
    config
        .get(Keys.CLUSTER_NAME)
        .map(name -> new GlobalParameter(CLUSTER_NAME, FieldValue.of(name)))
        .filter(
            wanted ->
                !wanted.equals(Topology.of(store.localView()).globalParameters().get(CLUSTER_NAME)))
        .ifPresent(
            wanted ->
                Futures.join(
                    broker.parameters().setGlobal(new Call(Caller.BOOT, WRITE_TIMEOUT), wanted)));
  }
}
