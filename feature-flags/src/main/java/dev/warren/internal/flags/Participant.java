package dev.warren.internal.flags;

import dev.warren.flags.Feature;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.flags.FeatureCommand;
import dev.warren.internal.proto.flags.Migrated;
import dev.warren.internal.proto.flags.Report;
import dev.warren.internal.proto.flags.Step;
import dev.warren.internal.store.MetadataStore;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's part in changes: it runs the callbacks of the step under way, and those of flags that
 * were enabled without it. One thread calls {@link #work} again and again.
 */
final class Participant {
  static final Duration WRITE_TIMEOUT = Duration.ofSeconds(5);

  private static final Logger LOG = LoggerFactory.getLogger(Participant.class);
  private static final Duration RETRY_DELAY = Duration.ofSeconds(2);

  /** A migration that was run for a step, whose post-enable callback waits for the step's end. */
  private record Ran(Definition flag, Migrated migration, long round, boolean succeeded) {}

  private record Running(Thread thread, String flag, long round) {}

  private final Switchboard board;
  private final MetadataStore store;
  private final String node;
  private final Set<Migrated> unrecorded = new LinkedHashSet<>();
  private @Nullable Ran ran;
  private Report report = Report.getDefaultInstance();
  private Deadline nextCatchUp = Deadline.after(Duration.ZERO);
  private volatile String catchUpFailure = "";
  private @Nullable Running running;
  private volatile boolean stopping;

  Participant(Switchboard board, MetadataStore store, String node) {
    this.board = board;
    this.store = store;
    this.node = node;
  }

  /** From now on it reports nothing: a migration that a stop interrupts has not failed. */
  void stop() {
    stopping = true;
  }

  /** Why the last migration of an enabled flag failed; empty if it did not. */
  String catchUpFailure() {
    return catchUpFailure;
  }

  /** Throws if the store cannot be written to, and goes on from there when it is called again. */
  void work() {
    Registry registry = board.registry();
    conclude(registry);
    catchUp();
    for (var waiting = unrecorded.iterator(); waiting.hasNext(); ) {
      write(FeatureCommand.newBuilder().setMigrated(waiting.next()));
      waiting.remove();
    }
    Step step = registry.step();
    String self = board.self();
    if (step != null
        && registry.round() == board.registry().round()
        && registry.stored().getAttempt().getWaitingForList().contains(self)) {
      if (report.getRound() != registry.round() || !report.getMember().equals(self)) {
        if (board.unmigrated().isPresent()) {
          return;
        }
        report = takePart(registry, step).setRound(registry.round()).setMember(self).build();
      }
      write(FeatureCommand.newBuilder().setReport(report));
    }
  }

  private Report.Builder takePart(Registry registry, Step step) {
    for (String id : step.getDeniesList()) {
      // This view is later than the step's start, after which no new use gets into the store.
      List<String> users = Users.here(board, id, store.localView(), node);
      if (!users.isEmpty()) {
        WarrenException refusal = Refuse.inUse(id, users);
        return Report.newBuilder()
            .setErrorCode(refusal.code().name())
            .setReason(refusal.getMessage());
      }
    }
    Definition flag = registry.catalogue().get(step.getFeature());
    if (!step.getMigrate() || flag == null || !flag.hasCallbacks()) {
      return Report.newBuilder();
    }
    Migrated migration = board.migration(flag.id());
    String failure = migrate(flag, registry.round());
    ran = new Ran(flag, migration, registry.round(), failure == null);
    board.setMigrated(migration, failure == null);
    return failure == null
        ? Report.newBuilder()
        : Report.newBuilder()
            .setErrorCode(ErrorCode.INTERNAL.name())
            .setReason(failure + "; the flag stays disabled");
  }

  private void conclude(Registry registry) {
    Ran last = ran;
    if (last != null && last.round() != registry.round()) {
      ran = null;
      finish(
          last.flag(),
          last.migration(),
          last.succeeded() && registry.record(last.flag().id()).getEnabled());
    }
  }

  private void catchUp() {
    for (Optional<Definition> flag = board.unmigrated();
        flag.isPresent() && nextCatchUp.hasPassed() && ran == null;
        flag = board.unmigrated()) {
      Migrated migration = board.migration(flag.get().id());
      String failure = migrate(flag.get(), 0);
      if (failure != null) {
        nextCatchUp = Deadline.after(RETRY_DELAY);
      }
      catchUpFailure = failure == null ? "" : failure;
      finish(flag.get(), migration, failure == null);
    }
  }

  /** The store is told last, so that a crash before then repeats both callbacks. */
  private void finish(Definition flag, Migrated migration, boolean enabled) {
    board.setMigrated(migration, enabled);
    try {
      flag.feature().postEnable().ifPresent(callback -> callback.accept(enabled));
    } catch (RuntimeException | LinkageError | AssertionError e) {
      LOG.warn("The post-enable callback of {} failed", Ids.quote(flag.id()), e);
    }
    if (enabled) {
      unrecorded.add(migration);
    }
  }

  /** Returns why it failed, or null. */
  private @Nullable String migrate(Definition flag, long round) {
    Feature.Migration migration = flag.feature().migration().orElse(null);
    if (migration == null) {
      return null;
    }
    setRunning(new Running(Thread.currentThread(), flag.id(), round));
    try {
      migration.run();
      return null;
    } catch (Throwable e) {
      String failure =
          "the migration of the feature flag %s failed on %s with %s"
              .formatted(Ids.quote(flag.id()), node, UserText.quote(e.toString()));
      if (!failure.equals(catchUpFailure) && !stopping) {
        LOG.error("{}", failure, e);
      }
      return failure;
    } finally {
      setRunning(null);
    }
  }

  private synchronized void setRunning(@Nullable Running now) {
    running = now;
    // An interrupt was meant for the migration alone.
    Thread.interrupted();
  }

  /** Interrupts a migration whose step has been rolled back. For any thread. */
  synchronized void interruptIfFutile() {
    Registry registry = board.registry();
    if (running != null
        && running.round() != 0
        && running.round() != registry.round()
        && !registry.record(running.flag()).getEnabled()) {
      running.thread().interrupt();
      running = null;
    }
  }

  private void write(FeatureCommand.Builder command) {
    if (!stopping) {
      Futures.join(store.write(FeatureSection.write(command, WRITE_TIMEOUT)));
    }
  }
}
