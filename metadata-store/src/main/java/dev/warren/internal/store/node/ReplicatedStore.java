package dev.warren.internal.store.node;

import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.store.Applied;
import dev.warren.internal.store.Consensus;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.store.Section;
import dev.warren.internal.store.StoreListener;
import dev.warren.internal.store.StoreSettings;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.store.Watch;
import dev.warren.internal.store.Write;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The metadata store of one node. It refuses everything until its {@link #consensus} is started,
 * and stays the same object when the node is reset, so those who use it see only a replaced view.
 */
public final class ReplicatedStore implements MetadataStore, AutoCloseable {
  private final Supplier<StoreRun> newRun;
  private final List<StoreListener> listeners = new ArrayList<>();
  private volatile StoreRun run;
  private volatile @Nullable String withheldBecause;

  public ReplicatedStore(
      StoreSettings settings, ClusterLink link, List<Section<?>> sections, MeterRegistry meters) {
    newRun = () -> new StoreRun(settings, link, sections, meters);
    run = newRun.get();
    link.onDisconnected((peer, reason) -> run.raft().onDisconnected(peer));
    Gauge.builder("warren.store.applied_index", () -> localView().index())
        .description("The last log entry applied here")
        .register(meters);
    Gauge.builder("warren.store.term", () -> consensus().term())
        .description("The Raft term")
        .register(meters);
    Gauge.builder(
            "warren.store.leader", () -> link.self().id().equals(consensus().leader()) ? 1 : 0)
        .description("1 if this node leads")
        .register(meters);
    Gauge.builder("warren.store.serving", () -> isServing() ? 1 : 0)
        .description("1 if this node may route")
        .register(meters);
  }

  /** The Raft group of the present incarnation. */
  public Consensus consensus() {
    return run.raft();
  }

  @Override
  public CompletableFuture<Applied> write(Write write) {
    return run.write(write);
  }

  @Override
  public CompletableFuture<StoreView> read(Duration timeout) {
    return run.read(timeout);
  }

  @Override
  public StoreView localView() {
    return run.replica().view();
  }

  @Override
  public boolean isServing() {
    return withheldBecause == null && run.isServing();
  }

  /** Whether this node is up to date and in touch with a majority, even if it is withheld. */
  public boolean isCurrent() {
    return run.isServing();
  }

  /**
   * Keeps the node from serving, for a reason that callers are told, or with null lets it serve.
   */
  public void withhold(@Nullable String reason) {
    withheldBecause = reason;
  }

  @Override
  public CompletableFuture<Void> awaitServing(Duration timeout) {
    String reason = withheldBecause;
    return reason == null
        ? run.awaitServing(timeout)
        : CompletableFuture.failedFuture(new WarrenException(ErrorCode.UNAVAILABLE, reason));
  }

  @Override
  public synchronized void addListener(StoreListener listener) {
    listeners.add(listener);
    run.replica().addListener(listener);
  }

  @Override
  public Watch watch(long afterIndex, Runnable onMore) {
    return run.replica().history().watch(afterIndex, onMore);
  }

  /**
   * Stops serving for good and tells the leader, so that nobody's write waits for this node. Blocks
   * briefly.
   */
  public void releaseLease() {
    run.releaseLease();
  }

  /**
   * Closes the log, runs an action on the closed folder, and begins again empty and not started.
   */
  public synchronized void reset(Runnable whileClosed) {
    run.close();
    whileClosed.run();
    run = newRun.get();
    listeners.forEach(run.replica()::addListener);
  }

  @Override
  public synchronized void close() {
    run.close();
  }

  /**
   * On the leader, completes once another node has stopped serving, which it then cannot do for a
   * few seconds. Do this before removing it: a later leader would not know to wait for its lease.
   */
  public CompletableFuture<Void> endLeaseOf(NodeId node) {
    return run.endLeaseOf(node);
  }
}
