package dev.warren.internal.flags;

import dev.warren.flags.DeprecationPhase;
import dev.warren.flags.Stability;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.Threads;
import dev.warren.internal.common.UserText;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.store.node.ReplicatedStore;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What an operator can ask about features on one node, and that node's share of the work. Nothing
 * blocks but {@link #prepare} and {@link #close}; futures fail with a {@link WarrenException}.
 */
public final class Features implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Features.class);
  private static final long TICK_MILLIS = 100;
  private static final int REQUEST_THREADS = 4;
  private static final int REQUESTS_WAITING_MAX = 1024;

  /** What a change did. */
  public enum Effect {
    CREATED,
    UPDATED,
    UNCHANGED
  }

  /** A change that every serving node has applied. */
  public record Result(long index, Effect effect, List<String> warnings) {}

  /**
   * Who asks for a change.
   *
   * @param requestId if not empty, the same change by the same actor with this id is begun once
   */
  public record Order(String actor, String requestId, Duration timeout) {}

  /**
   * The deprecated features in use.
   *
   * @param users by the feature's id
   * @param warnings about members that did not answer
   */
  public record Usage(Registry registry, Map<String, List<String>> users, List<String> warnings) {
    public boolean isPermittedByOverride(String id) {
      return registry.record(id).getPermitted();
    }

    public int machineVersion() {
      return registry.roster().machineVersion();
    }

    public List<String> needed() {
      return registry.stored().getNeededList();
    }

    public List<String> supportedByAll() {
      return registry.flags().stream()
          .map(FeatureStatus::id)
          .filter(id -> !Ids.isOperators(id) && Attempts.lack(registry.roster(), id, false) == null)
          .toList();
    }
  }

  private final Switchboard board;
  private final ReplicatedStore store;
  private final String node;
  private final Submitter submitter;
  private final Participant participant;
  private final Admission admission;
  private final UseSurvey survey;
  private final ExecutorService requests;
  // Apart, since a change holds its thread for as long as it waits.
  private final ExecutorService surveys;
  private final ScheduledExecutorService callbacks;
  private final ScheduledExecutorService refereeing;
  private final AtomicBoolean woken = new AtomicBoolean();

  public Features(Switchboard board, ReplicatedStore store, ClusterLink link) {
    this.board = board;
    this.store = store;
    node = link.self().name();
    submitter = new Submitter(board, store);
    participant = new Participant(board, store, node);
    admission = new Admission(board, store, submitter, participant, node);
    survey = new UseSurvey(board, link);
    requests = Threads.pool(node + "-features", REQUEST_THREADS, REQUESTS_WAITING_MAX);
    surveys = Threads.pool(node + "-feature-surveys", 1, REQUESTS_WAITING_MAX);
    callbacks = Executors.newSingleThreadScheduledExecutor(Threads.named(node + "-migrations"));
    refereeing =
        Executors.newSingleThreadScheduledExecutor(Threads.named(node + "-feature-referee"));
  }

  /** Begins to take part in changes. */
  @SuppressWarnings("FutureReturnValueIgnored") // Both end with their executors.
  public void start(Predicate<NodeId> isReachable) {
    Referee referee = new Referee(board, store, isReachable);
    callbacks.scheduleWithFixedDelay(
        () -> whileCurrent(participant::work), 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
    refereeing.scheduleWithFixedDelay(
        () -> {
          participant.interruptIfFutile();
          whileCurrent(referee::look);
        },
        0,
        TICK_MILLIS,
        TimeUnit.MILLISECONDS);
    board.watch(this::wake);
  }

  private void wake() {
    if (woken.compareAndSet(false, true)) {
      Futures.onEnd(
          on(
              callbacks,
              () -> {
                woken.set(false);
                whileCurrent(participant::work);
                return true;
              }),
          done -> {},
          stopping -> {});
    }
  }

  /** A node that replays its log passes through steps that ended long ago. */
  private void whileCurrent(Runnable task) {
    try {
      if (store.isCurrent()) {
        task.run();
      }
    } catch (WarrenException e) {
      LOG.debug("Will try again: {}", e.getMessage());
    } catch (RuntimeException | Error e) {
      LOG.error("Cannot take part in a change of features", e);
    }
  }

  /**
   * Enables a new cluster's flags and the required ones, waits for this node's migrations, and
   * makes sure that nothing denied is in use. For one thread. Try again if it fails with {@code
   * UNAVAILABLE}.
   *
   * @param newcomer the node has only now joined a running cluster, which its stopping could harm
   */
  public void prepare(boolean newcomer) {
    admission.run(newcomer);
  }

  public Switchboard board() {
    return board;
  }

  /** Linearizable unless it is local. */
  public CompletableFuture<Registry> read(boolean local, Duration timeout) {
    return view(local, timeout).thenApply(board::registryAt);
  }

  public CompletableFuture<Usage> usage(boolean local, Duration timeout) {
    Deadline deadline = Deadline.after(timeout);
    return view(local, timeout).thenCompose(view -> on(surveys, () -> survey.take(view, deadline)));
  }

  /** Takes a flag's name, {@code all}, or the name of a deprecated feature to deny. */
  public CompletableFuture<Result> enable(Order order, String name, boolean optIn) {
    return change(order, "enable " + UserText.quote(name), plan -> plan.enable(name, optIn));
  }

  public CompletableFuture<Result> declare(
      Order order, String name, Stability stability, List<String> dependsOn, String description) {
    return change(
        order,
        "declare %s as %s".formatted(UserText.quote(name), Words.of(stability)),
        plan -> plan.declare(name, stability, dependsOn, description),
        dependsOn,
        description);
  }

  /** Without a phase or a message, the present one stays. */
  public CompletableFuture<Result> deprecate(
      Order order, String name, @Nullable DeprecationPhase phase, String message) {
    return change(
        order,
        "deprecate " + UserText.quote(name) + (phase == null ? "" : " as " + Words.of(phase)),
        plan -> plan.deprecate(name, phase, message),
        message);
  }

  public CompletableFuture<Result> override(Order order, String name, boolean permitted) {
    return change(
        order,
        (permitted ? "permit " : "deny ") + UserText.quote(name),
        plan -> plan.override(name, permitted));
  }

  private CompletableFuture<Result> change(
      Order order, String what, Consumer<Plan> request, Object... details) {
    Deadline deadline = Deadline.after(order.timeout());
    String requestId =
        order.requestId().isEmpty()
            ? ""
            : UUID.nameUUIDFromBytes(
                    List.of(
                            UserText.quote(order.actor()),
                            what,
                            List.of(details),
                            order.requestId())
                        .toString()
                        .getBytes(StandardCharsets.UTF_8))
                .toString();
    return on(
        requests,
        () -> {
          Result result = submitter.submit(request, requestId, deadline);
          if (result.effect() != Effect.UNCHANGED) {
            LOG.info(
                "Features changed at the request of {}: {}", UserText.quote(order.actor()), what);
          }
          return result;
        });
  }

  private CompletableFuture<StoreView> view(boolean local, Duration timeout) {
    return local ? CompletableFuture.completedFuture(store.localView()) : store.read(timeout);
  }

  static <T> CompletableFuture<T> on(ExecutorService executor, Supplier<T> task) {
    try {
      return CompletableFuture.supplyAsync(task, executor);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(
          executor.isShutdown()
              ? new WarrenException(ErrorCode.UNAVAILABLE, "the node is stopping")
              : new WarrenException(
                  ErrorCode.LIMIT_REACHED, "too many requests about features are waiting"));
    }
  }

  @Override
  public void close() {
    participant.stop();
    Stream.of(refereeing, callbacks, requests, surveys).forEach(Threads::stop);
    survey.close();
  }
}
