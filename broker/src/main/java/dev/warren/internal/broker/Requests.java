package dev.warren.internal.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.auth.Undecided;
import dev.warren.internal.broker.access.AccessControl;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.access.Passwords;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.validation.Checks;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.proto.topology.TopologyCommand;
import dev.warren.internal.proto.topology.TopologyReply;
import dev.warren.internal.store.Applied;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.store.Write;
import dev.warren.internal.topology.Origin;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.Replies;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologySection;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The path that every operation takes: choose a view, decide on a worker, write, and measure. */
final class Requests {
  private static final Logger LOG = LoggerFactory.getLogger(Requests.class);

  private final MetadataStore store;
  private final Origin origin;
  private final AccessControl access;
  private final Checks.Factory checks;
  private final TopologyLimits limits;
  private final Workers workers;
  private final MeterRegistry meters;
  private final Map<List<String>, Timer> timers = new ConcurrentHashMap<>();

  /** A state that every serving node is known to have reached. */
  private volatile Topology routedEverywhere = Topology.EMPTY;

  /** A write's log index and decoded reply, which may be a refusal. */
  record Committed(long index, TopologyReply reply) {}

  Requests(
      MetadataStore store,
      Origin origin,
      AccessControl access,
      Checks.Factory checks,
      TopologyLimits limits,
      Workers workers,
      MeterRegistry meters) {
    this.store = store;
    this.origin = origin;
    this.access = access;
    this.checks = checks;
    this.limits = limits;
    this.workers = workers;
    this.meters = meters;
  }

  /** The same path, with its work done on other threads. */
  Requests on(Workers others) {
    return new Requests(store, origin, access, checks, limits, others, meters);
  }

  <T> CompletableFuture<T> read(
      String operation, Call call, boolean local, Function<Request, T> answer) {
    return run(
        operation,
        call,
        local ? localView() : store.read(call.timeout()),
        request -> CompletableFuture.completedFuture(answer.apply(request)));
  }

  <T> CompletableFuture<Page<T>> list(
      String operation, Call call, PageRequest page, BiFunction<Request, Pager, Page<T>> answer) {
    return read(
        operation, call, page.local(), request -> answer.apply(request, new Pager(request, page)));
  }

  /** Holds the request back while this node may lack an acknowledged change. */
  <T> CompletableFuture<T> whileServing(String operation, Call call, Function<Request, T> answer) {
    return run(
        operation,
        call,
        servingView(call),
        request -> CompletableFuture.completedFuture(answer.apply(request)));
  }

  CompletableFuture<StoreView> servingView(Call call) {
    return store.isServing()
        ? localView()
        : store.awaitServing(call.timeout()).thenApply(serving -> store.localView());
  }

  CompletableFuture<Done> write(
      String operation, Call call, Function<Request, TopologyCommand> prepare) {
    return write(operation, call, workers, prepare);
  }

  /** A client's own thread checks what has no arguments, which takes less than waking a worker. */
  CompletableFuture<Done> write(
      String operation,
      Call call,
      FieldTable arguments,
      Function<Request, TopologyCommand> prepare) {
    boolean light = arguments.isEmpty() && !call.caller().manages();
    return write(operation, call, light ? Runnable::run : workers, prepare);
  }

  private CompletableFuture<Done> write(
      String operation, Call call, Executor first, Function<Request, TopologyCommand> prepare) {
    Deadline deadline = Deadline.after(call.timeout());
    return run(
        operation,
        call,
        viewForWrite(call.timeout()),
        first,
        request -> {
          try {
            return write(call, deadline, request, prepare.apply(request));
          } catch (WarrenException refusal) {
            if (refusal.code() != ErrorCode.NOT_FOUND
                && refusal.code() != ErrorCode.PRECONDITION_FAILED) {
              throw refusal;
            }
            // This node may lack a change that is not acknowledged yet, and that others show.
            return decide(
                call,
                notMadeWithout(store.read(timeLeft(call, deadline))),
                workers,
                latest -> write(call, deadline, latest, prepare.apply(latest)));
          }
        });
  }

  private CompletableFuture<Done> write(
      Call call, Deadline deadline, Request request, TopologyCommand command) {
    if (!call.caller().manages() && isInPlace(request, command)) {
      return CompletableFuture.completedFuture(
          new Done(request.index(), Done.Effect.UNCHANGED, request.warnings()));
    }
    Supplier<CompletableFuture<Committed>> write =
        () ->
            commit(
                call,
                deadline,
                request::conditional,
                command,
                () -> Commands.identity(command),
                bytes -> {});
    return admit(call, command, write)
        .thenApply(
            committed -> {
              StoreView now = store.localView();
              routedEverywhere =
                  now.index() <= committed.index() ? Topology.of(now) : request.topology();
              return done(committed, request.warnings());
            });
  }

  private CompletableFuture<Committed> admit(
      Call call, TopologyCommand command, Supplier<CompletableFuture<Committed>> write) {
    if (!command.hasPut()) {
      return write.get();
    }
    return limits.admit(
        TopologyLimits.Room.forItem(call.caller(), command.getPut().getItem()),
        state -> TopologySection.growth(state, command.getPut()),
        write);
  }

  /**
   * Clients declare the same things over and over, which needs no write. That this node has the
   * thing is not enough: the write that made it may still be on its way to the others.
   */
  private boolean isInPlace(Request request, TopologyCommand command) {
    return command.hasPut()
        && TopologySection.holds(request.topology(), command.getPut())
        && TopologySection.holds(routedEverywhere, command.getPut());
  }

  /** A write of the node's own, which goes ahead even while it does not serve clients. */
  CompletableFuture<Done> writeAsNode(
      String operation, Duration timeout, UnaryOperator<Write> terms, TopologyCommand action) {
    var write = new Write(TopologySection.INSTANCE, signed(Caller.NODE, action), timeout);
    return run(
        operation,
        new Call(Caller.NODE, timeout),
        localView(),
        request ->
            store.write(terms.apply(write)).thenApply(applied -> done(decode(applied), List.of())));
  }

  private ByteString signed(Caller caller, TopologyCommand action) {
    return TopologySection.command(caller.name())
        .setNode(origin.node())
        .setRun(origin.run())
        .mergeFrom(action)
        .build()
        .toByteString();
  }

  /** A write that only an administrator may make. */
  CompletableFuture<Done> administer(
      String operation, Call call, Function<Request, TopologyCommand> prepare) {
    return write(
        operation,
        call,
        request -> {
          request.guard().require(Tag.ADMINISTRATOR);
          return prepare.apply(request);
        });
  }

  Topology localTopology() {
    return Topology.of(store.localView());
  }

  /** A view with every acknowledged change, so that no stale node honours a revoked permission. */
  CompletableFuture<StoreView> currentView(Duration timeout) {
    return store.isServing() ? localView() : store.read(timeout);
  }

  /** The same, with a failure that tells the writer where it stands. */
  CompletableFuture<StoreView> viewForWrite(Duration timeout) {
    return notMadeWithout(currentView(timeout));
  }

  private static CompletableFuture<StoreView> notMadeWithout(CompletableFuture<StoreView> view) {
    return view.exceptionally(
        failure -> {
          throw new WarrenException(
              ErrorCode.UNAVAILABLE,
              "the change was not made and will not take effect: " + Futures.describe(failure));
        });
  }

  <T> CompletableFuture<T> run(
      String operation,
      Call call,
      CompletableFuture<StoreView> view,
      Function<Request, CompletableFuture<T>> body) {
    return run(operation, call, view, workers, body);
  }

  private <T> CompletableFuture<T> run(
      String operation,
      Call call,
      CompletableFuture<StoreView> view,
      Executor first,
      Function<Request, CompletableFuture<T>> body) {
    Timer.Sample sample = Timer.start(meters);
    CompletableFuture<T> result = new CompletableFuture<>();
    Futures.onEnd(
        decide(call, view, view.isDone() ? first : workers, body),
        value -> {
          sample.stop(timer(operation, "ok"));
          result.complete(value);
        },
        failure -> {
          WarrenException refusal = explain(operation, failure);
          sample.stop(timer(operation, refusal.code().name().toLowerCase(Locale.ROOT)));
          result.completeExceptionally(refusal);
        });
    return result;
  }

  private <T> CompletableFuture<T> decide(
      Call call,
      CompletableFuture<StoreView> view,
      Executor first,
      Function<Request, CompletableFuture<T>> body) {
    return view.thenComposeAsync(
        seen ->
            Undecided.retry(
                () -> body.apply(new Request(seen, access.guard(call.caller()), checks)), workers),
        first);
  }

  /** Takes what tells this request from another that wrongly reuses its id. */
  CompletableFuture<Committed> commit(
      Call call,
      Deadline deadline,
      UnaryOperator<Write> terms,
      TopologyCommand action,
      Supplier<ByteString> identity,
      LongConsumer progress) {
    ByteString command = signed(call.caller(), action);
    String requestId = call.requestId().isEmpty() ? "" : scopedId(call, identity.get());
    return store
        .write(
            terms.apply(
                new Write(TopologySection.INSTANCE, command, timeLeft(call, deadline))
                    .withRequestId(requestId)
                    .withProgress(progress)))
        .thenApply(Requests::decode);
  }

  /** For a write that has not been sent yet. */
  private static Duration timeLeft(Call call, Deadline deadline) {
    Duration left = deadline.remaining();
    if (left.isZero()) {
      throw new WarrenException(
          ErrorCode.UNAVAILABLE,
          "the time-out of %s ms passed before the change was sent; nothing was changed"
              .formatted(call.timeout().toMillis()));
    }
    return left;
  }

  private CompletableFuture<StoreView> localView() {
    return CompletableFuture.completedFuture(store.localView());
  }

  private Timer timer(String operation, String outcome) {
    return timers.computeIfAbsent(
        List.of(operation, outcome),
        unused ->
            Timer.builder("warren.broker.operations")
                .description("Reads and writes of the topology")
                .tags("operation", operation, "outcome", outcome)
                .register(meters));
  }

  /** Nobody can claim another's reply, or cancel another's write, by guessing an id. */
  private static String scopedId(Call call, ByteString identity) {
    MessageDigest digest = Passwords.digest(PasswordHash.Algorithm.SHA256);
    for (String part : List.of(call.caller().toString(), call.requestId())) {
      digest.update((part.length() + ":" + part).getBytes(UTF_8));
    }
    identity.asReadOnlyByteBufferList().forEach(digest::update);
    return Base64.getEncoder().encodeToString(Arrays.copyOf(digest.digest(), 18));
  }

  private static Committed decode(Applied applied) {
    try {
      return new Committed(applied.index(), TopologyReply.parseFrom(applied.reply()));
    } catch (InvalidProtocolBufferException e) {
      throw new WarrenException(ErrorCode.INTERNAL, "the store's reply cannot be read", e);
    }
  }

  private static Done done(Committed committed, List<String> warnings) {
    if (Replies.isRefusal(committed.reply())) {
      throw Replies.toException(committed.reply());
    }
    return new Done(
        committed.index(), Done.Effect.valueOf(committed.reply().getResult().name()), warnings);
  }

  private static WarrenException explain(String operation, Throwable failure) {
    if (failure instanceof WarrenException refusal) {
      return refusal;
    }
    LOG.error("The operation {} failed", operation, failure);
    return new WarrenException(
        ErrorCode.INTERNAL,
        "%s failed with %s; the node's log has the details"
            .formatted(operation, failure.getClass().getSimpleName()),
        failure);
  }
}
