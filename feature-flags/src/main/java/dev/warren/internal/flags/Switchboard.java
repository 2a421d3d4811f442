package dev.warren.internal.flags;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.proto.flags.Migrated;
import dev.warren.internal.proto.flags.Step;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.store.StoreListener;
import dev.warren.internal.store.StoreView;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Keeps one node's {@link Registry} and switches in step with the store. Thread-safe. */
public final class Switchboard implements StoreListener {
  private final Catalogue catalogue;
  private final FeatureSettings settings;
  private final Supplier<NodeId> self;
  private final Map<String, Switch> switches = new HashMap<>();
  private final Set<Runnable> watchers = ConcurrentHashMap.newKeySet();

  private final Map<String, Supplier<Stream<String>>> localUsers = new ConcurrentHashMap<>();

  /** Migrations that have succeeded here, which the store may not have been told of yet. */
  private final Set<Migrated> migratedHere = new HashSet<>();

  private volatile Registry registry;

  /** The store must have the roster and {@link FeatureSection}. */
  public Switchboard(
      Catalogue catalogue,
      FeatureSettings settings,
      MetadataStore store,
      Supplier<NodeId> self,
      MeterRegistry meters) {
    this.catalogue = catalogue;
    this.settings = settings;
    this.self = self;
    registry = registryAt(store.localView());
    catalogue
        .all()
        .forEach(
            feature ->
                switches.put(
                    feature.id(), new Switch(position(feature), meters, System::nanoTime)));
    store.addListener(this);
    catalogue.attach(feature -> switchOf(feature.id()));
  }

  /** What this node has applied so far. */
  public Registry registry() {
    return registry;
  }

  public Registry registryAt(StoreView view) {
    return new Registry(catalogue, settings.permits(), view);
  }

  /** For a feature of the catalogue. Keep the switch; do not look it up for each message. */
  public Switch switchOf(String id) {
    return requireNonNull(switches.get(id), id);
  }

  /**
   * Has a task run after each change, on a thread that it must not block. Returns what stops that.
   */
  public Runnable watch(Runnable onChange) {
    watchers.add(onChange);
    return () -> watchers.remove(onChange);
  }

  @Override
  public void onApplied(StoreView view, List<Change> changes) {
    onReplaced(view);
  }

  @Override
  public void onReplaced(StoreView view) {
    if (!registry.isOf(view)) {
      synchronized (this) {
        registry = registryAt(view);
        setSwitches();
      }
      watchers.forEach(Runnable::run);
    }
  }

  /** Takes what names the things on this node that use a core feature. Any thread may ask it. */
  public void addLocalUsers(String id, Supplier<Stream<String>> users) {
    localUsers.put(id, users);
  }

  Stream<String> localUsers(String id) {
    return localUsers.getOrDefault(id, Stream::empty).get();
  }

  FeatureSettings settings() {
    return settings;
  }

  String self() {
    return self.get().toString();
  }

  Migrated migration(String id) {
    return Migrated.newBuilder().setFeature(id).setMember(self()).build();
  }

  synchronized void setMigrated(Migrated migration, boolean done) {
    if (done) {
      migratedHere.add(migration);
    } else {
      migratedHere.remove(migration);
    }
    setSwitches();
  }

  /** The first enabled flag whose migration this node has yet to run. */
  synchronized Optional<Definition> unmigrated() {
    return catalogue.all().stream()
        .filter(flag -> registry.record(flag.id()).getEnabled() && !isMigrated(flag))
        .findFirst();
  }

  /**
   * Waits until the registry meets a condition, or the deadline passes. Returns it as it is then.
   */
  synchronized Registry await(Predicate<Registry> condition, Deadline deadline) {
    try {
      while (!condition.test(registry) && !deadline.hasPassed()) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline.remaining().toNanos());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return registry;
  }

  private void setSwitches() {
    catalogue.all().forEach(feature -> switchOf(feature.id()).set(position(feature)));
    notifyAll();
  }

  private Switch.Position position(Definition feature) {
    Step step = registry.step();
    return new Switch.Position(
        registry.get(feature.id()),
        isReady(feature),
        step != null && step.getDeniesList().contains(feature.id()),
        registry.record(feature.id()).getDenials());
  }

  private boolean isReady(Definition flag) {
    return registry.record(flag.id()).getEnabled()
        && isMigrated(flag)
        && catalogue.dependsOn(flag.id()).stream()
            .filter(Ids::isFlag)
            .allMatch(id -> isReady(requireNonNull(catalogue.get(id))));
  }

  private boolean isMigrated(Definition flag) {
    return !flag.hasCallbacks()
        || migratedHere.contains(migration(flag.id()))
        || registry.record(flag.id()).getMigratedOnList().contains(self());
  }
}
