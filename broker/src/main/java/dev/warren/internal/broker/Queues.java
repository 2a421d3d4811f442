package dev.warren.internal.broker;

import dev.warren.auth.Access;
import dev.warren.internal.proto.topology.EditQueues;
import dev.warren.internal.proto.topology.TopologyCommand;
import dev.warren.internal.store.Condition;
import dev.warren.internal.store.Write;
import dev.warren.internal.topology.Items;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.QueueDeclaration;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologySection;
import dev.warren.model.Destination;
import dev.warren.model.FieldTable;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Queues' records. Declaring and deleting one takes the configure permission on it. */
public final class Queues {
  /** For {@link #delete}: whichever queue has the name now. */
  public static final long ANY_INCARNATION = 0;

  /** For {@link #delete}: that of no queue. */
  public static final long NO_INCARNATION = -1;

  private final Requests requests;
  private final PolicyMatcher policies;
  private final Counter declared;

  Queues(Requests requests, PolicyMatcher policies, MeterRegistry meters) {
    declared =
        Counter.builder("warren.queues.declared")
            .description("Requests to declare a queue, whether or not it existed")
            .register(meters);
    this.requests = requests;
    this.policies = policies;
  }

  /** Fails with {@code PRECONDITION_FAILED} if one exists that is not equivalent. */
  public CompletableFuture<Done> declare(Call call, QueueDeclaration queue) {
    declared.increment();
    return requests.write(
        "declare_queue",
        call,
        queue.arguments(),
        request -> {
          request.configure(
              queue.vhost(),
              Destination.queue(queue.name()),
              queue.arguments().text("x-dead-letter-exchange"));
          return Commands.put(request.checks().queue(queue));
        });
  }

  /** Deletes the queue with its bindings, unless it is another incarnation than the one given. */
  public CompletableFuture<Done> delete(Call call, String vhost, String name, long incarnation) {
    return delete(call, vhost, name, incarnation, List.of());
  }

  /**
   * As {@link #delete}, but fails with {@code PRECONDITION_FAILED} if it has had another leader
   * since. That does not use up the call's request id.
   */
  public CompletableFuture<Done> deleteInEpoch(Call call, Queue queue) {
    return delete(
        call,
        queue.vhost(),
        queue.name(),
        queue.incarnation(),
        List.of(TopologySection.sameEpochAs(queue)));
  }

  private CompletableFuture<Done> delete(
      Call call, String vhost, String name, long incarnation, List<Condition> conditions) {
    return requests.write(
        "delete_queue",
        call,
        FieldTable.EMPTY,
        request -> {
          request.configure(vhost, Destination.queue(name), null);
          conditions.forEach(request::writeOnlyIf);
          return Commands.delete(
              Items.of(new Queue(vhost, name, true, false, FieldTable.EMPTY, incarnation), ""));
        });
  }

  /**
   * Refuses unless the caller may use a queue of that name. Gives the log index that it went by.
   */
  public CompletableFuture<Long> authorize(Call call, String vhost, String name, Access access) {
    return requests.run(
        "authorize_queue",
        call,
        requests.viewForWrite(call.timeout()),
        request -> {
          request.lookInto(vhost);
          request.guard().require(access, vhost, Destination.queue(name));
          return CompletableFuture.completedFuture(request.index());
        });
  }

  /** Makes changes that the node has decided on. */
  public CompletableFuture<Done> edit(EditQueues edits, Duration timeout, boolean affectsRouting) {
    return edit(
        edits, timeout, affectsRouting ? UnaryOperator.identity() : Write::withoutLeaseWait);
  }

  /** As {@link #edit}, but fails with {@code PRECONDITION_FAILED} unless the condition holds. */
  public CompletableFuture<Done> editIf(Condition condition, EditQueues edits, Duration timeout) {
    return edit(edits, timeout, write -> write.onlyIf(condition));
  }

  private CompletableFuture<Done> edit(
      EditQueues edits, Duration timeout, UnaryOperator<Write> terms) {
    return requests.writeAsNode(
        "edit_queues", timeout, terms, TopologyCommand.newBuilder().setEditQueues(edits).build());
  }

  public Governed<Queue> govern(Topology topology, Queue queue) {
    return policies.govern(topology, queue);
  }

  public CompletableFuture<Governed<Queue>> get(
      Call call, String vhost, String name, boolean local) {
    return requests.read(
        "get_queue",
        call,
        local,
        request -> {
          request.lookInto(vhost);
          return policies.govern(request.topology(), request.queue(vhost, name));
        });
  }

  /** By vhost and then name. A null vhost stands for all that the caller may see. */
  public CompletableFuture<Page<Governed<Queue>>> list(
      Call call, @Nullable String vhost, PageRequest page) {
    return requests.list(
        "list_queues",
        call,
        page,
        (request, pager) -> {
          request.lookInto(vhost);
          return pager
              .inVhosts(request.topology().queues(), vhost, request.guard()::sees)
              .map(queue -> policies.govern(request.topology(), queue));
        });
  }
}
