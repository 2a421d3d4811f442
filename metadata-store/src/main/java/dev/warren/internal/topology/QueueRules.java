package dev.warren.internal.topology;

import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.topology.DeleteItem;
import dev.warren.internal.proto.topology.EditQueues;
import dev.warren.internal.proto.topology.StoredPlacement;
import dev.warren.internal.proto.topology.StoredQueue;
import dev.warren.internal.proto.topology.TopologyCondition;
import dev.warren.internal.proto.topology.TopologyReply;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides commands about queues. */
final class QueueRules {
  private static final List<String> COMMON_ARGUMENTS =
      List.of(
          Queue.TYPE_ARGUMENT,
          "x-expires",
          "x-message-ttl",
          "x-dead-letter-exchange",
          "x-dead-letter-routing-key",
          "x-max-length",
          "x-max-length-bytes",
          "x-overflow",
          "x-single-active-consumer",
          "x-queue-leader-locator");
  private static final List<String> CLASSIC_ARGUMENTS =
      List.of("x-max-priority", "x-queue-mode", "x-queue-version", "x-queue-master-locator");
  private static final List<String> QUORUM_ARGUMENTS =
      List.of(
          "x-dead-letter-strategy",
          "x-delivery-limit",
          "x-max-in-memory-length",
          "x-max-in-memory-bytes",
          "x-quorum-initial-group-size");
  private static final List<String> STREAM_ARGUMENTS =
      List.of("x-max-age", "x-stream-max-segment-size-bytes", "x-initial-cluster-size");

  private QueueRules() {}

  static TopologyReply declare(Draft draft, Vhost vhost, StoredQueue stored, boolean limited) {
    Queue wanted = resolve(draft, vhost, stored);
    boolean classic = wanted.type().equals(Queue.CLASSIC);
    Queue current = draft.queues.get(vhost.name(), wanted.name());
    if (current != null && !current.placement().owner().equals(wanted.placement().owner())) {
      return Replies.conflict(ErrorCode.RESOURCE_LOCKED, Labels.locked(current));
    }
    if (current != null) {
      return new Equivalence(() -> label(wanted))
          .flag("durable", wanted.durable(), current.durable())
          .flag("auto_delete", wanted.autoDelete(), current.autoDelete())
          .arguments(COMMON_ARGUMENTS, wanted.arguments(), current.arguments())
          .arguments(
              classic ? CLASSIC_ARGUMENTS : QUORUM_ARGUMENTS,
              wanted.arguments(),
              current.arguments())
          .reply();
    }
    if (Reserved.isReserved(wanted.name()) && !stored.getServerNamed()) {
      return Replies.reservedName("queue", wanted.name());
    }
    String misfit = misfit(wanted, classic);
    if (misfit != null) {
      return Replies.refused(ErrorCode.INVALID_ARGUMENT, misfit);
    }
    Long limit = vhost.limits().get(Vhost.MAX_QUEUES);
    if (limited && limit != null && draft.queues.under(vhost.name()).size() >= limit) {
      return Replies.refused(
          ErrorCode.LIMIT_REACHED,
          "cannot declare queue %s: queue limit in %s (%s) is reached"
              .formatted(UserText.quote(wanted.name()), Labels.vhost(vhost.name()), limit));
    }
    return draft.queue(null, wanted);
  }

  static TopologyReply delete(Draft draft, DeleteItem command) {
    StoredQueue which = command.getItem().getQueue();
    Queue queue = draft.queues.get(which.getVhost(), which.getName());
    if (queue == null
        || (which.getIncarnation() != 0 && which.getIncarnation() != queue.incarnation())) {
      return Replies.UNCHANGED;
    }
    return delete(draft, queue);
  }

  static @Nullable String objection(Topology state, TopologyCondition.QueueEpoch expected) {
    Queue queue = state.queues().get(expected.getVhost(), expected.getName());
    return queue == null
            || queue.incarnation() != expected.getIncarnation()
            || queue.placement().replicas().getEpoch() == expected.getEpoch()
        ? null
        : label(queue) + " changed its leader, and may no longer be unused or empty; try again";
  }

  static TopologyReply edit(Draft draft, EditQueues command) {
    TopologyReply reply = Replies.UNCHANGED;
    for (EditQueues.Edit edit : command.getEditsList()) {
      Queue queue = draft.queues.get(edit.getVhost(), edit.getName());
      if (queue == null || queue.id() != edit.getId() || isOvertaken(edit, queue)) {
        continue;
      }
      Placement place = queue.placement();
      reply = Replies.UPDATED;
      switch (edit.getActionCase()) {
        case DELETE -> delete(draft, queue);
        // Its own node says so, perhaps in a later run than the one that declared it.
        case MARK_CONSUMED -> draft.place(queue, place.asConsumed(draft.origin.run()));
        case SET_REPLICAS ->
            draft.place(queue, place.with(edit.getSetReplicas(), draft.origin.run()));
        case MOVE_TO ->
            draft.place(
                queue,
                new Placement(
                    newId(draft, queue.vhost(), queue.name()), edit.getMoveTo(), 0, "", false));
        case ACTION_NOT_SET ->
            throw new IllegalStateException("an edit of a queue has no known action");
      }
    }
    return reply;
  }

  private static boolean isOvertaken(EditQueues.Edit edit, Queue queue) {
    long version = queue.placement().replicas().getVersion();
    if (edit.hasDelete()) {
      return edit.getEpoch() != queue.placement().replicas().getEpoch();
    }
    return edit.hasSetReplicas()
        ? edit.getSetReplicas().getVersion() != version + 1
        : edit.hasMoveTo() && edit.getReplicasVersion() != version;
  }

  private static long newId(Draft draft, String vhost, String name) {
    return Placement.idFor(draft.commandNumber, draft.origin.run(), vhost, name);
  }

  private static TopologyReply delete(Draft draft, Queue queue) {
    ExchangeRules.removeBindings(
        draft, draft.bindings.to(queue.vhost(), Destination.queue(queue.name())));
    return draft.queue(queue, null);
  }

  /** The queue with its type settled. A default never makes a declaration impossible to meet. */
  private static Queue resolve(Draft draft, Vhost vhost, StoredQueue stored) {
    StoredPlacement asked = stored.getPlacement();
    FieldTable arguments = FieldCodec.fromProto(stored.getArguments());
    if (arguments.text(Queue.TYPE_ARGUMENT) == null) {
      String type =
          vhost.defaultQueueType().isEmpty() ? stored.getFallbackType() : vhost.defaultQueueType();
      if (type.isEmpty()
          || !stored.getDurable()
          || stored.getAutoDelete()
          || stored.getServerNamed()) {
        type = Queue.CLASSIC;
      }
      arguments = arguments.with(Queue.TYPE_ARGUMENT, FieldValue.of(type));
    }
    return new Queue(
        vhost.name(),
        stored.getName(),
        stored.getDurable(),
        stored.getAutoDelete(),
        arguments,
        draft.commandNumber,
        new Placement(
            newId(draft, vhost.name(), stored.getName()),
            (asked.getNode().isEmpty() ? draft.origin.node() : asked.getNode()).intern(),
            draft.origin.run(),
            asked.getOwner(),
            false));
  }

  /** What the queue asks for that its type does not offer. */
  private static @Nullable String misfit(Queue queue, boolean classic) {
    if (!classic && (!queue.durable() || queue.autoDelete())) {
      return "invalid property '%s' for %s"
          .formatted(
              queue.autoDelete()
                  ? "auto-delete"
                  : queue.isExclusive() ? "exclusive-owner" : "non-durable",
              label(queue));
    }
    return Stream.concat(
            (classic ? QUORUM_ARGUMENTS : CLASSIC_ARGUMENTS).stream(), STREAM_ARGUMENTS.stream())
        .filter(name -> queue.arguments().get(name) != null)
        .findFirst()
        .map(
            name ->
                "invalid arg '%s' for %s of queue type %s"
                    .formatted(name, label(queue), queue.type()))
        .orElse(null);
  }

  private static String label(Queue queue) {
    return Labels.queue(queue.vhost(), queue.name());
  }
}
