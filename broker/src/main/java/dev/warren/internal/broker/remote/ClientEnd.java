package dev.warren.internal.broker.remote;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.proto.queues.Remote.Operation;
import dev.warren.internal.proto.queues.Remote.Publish;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.QueueEndedException;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The end of one pipe that asks. When the pipe ends, so does all that was under way on it. */
final class ClientEnd extends PipeEnd {
  private final Map<Long, Publication> publications = new HashMap<>();
  private final Map<Long, CompletableFuture<QueueStatus>> requests = new HashMap<>();
  private final Map<Long, Consumer<List<OutletEvent>>> outlets = new HashMap<>();
  private final Consumer<String> onLost;
  private long lastId;

  ClientEnd(Lane lane, Consumer<String> onLost) {
    super(lane);
    this.onLost = onLost;
  }

  void publish(long queue, Publication publication) {
    long id = ++lastId;
    publications.put(id, publication);
    send(
        publication.messages(),
        frame -> {
          Publish.Builder publish =
              Publish.newBuilder()
                  .setAwaitsSync(publication.awaitsSync())
                  .setDeadLetters(publication.deadLetters());
          Publication.Stamp stamp = publication.stamp();
          if (stamp != null) {
            publish
                .setSender(stamp.sender())
                .setNumber(stamp.number())
                .setFirstUnanswered(stamp.firstUnanswered());
          }
          publication.messages().forEach(message -> publish.addMessages(frame.positionOf(message)));
          frame.add(operation(queue, id).setPublish(publish));
        });
  }

  void ask(long queue, QueueRequest request, CompletableFuture<QueueStatus> answer) {
    long id = ++lastId;
    requests.put(id, answer);
    send(frame -> frame.add(operation(queue, id).setAsk(request.name())));
  }

  /** Sends the first command, and returns what takes the others on this lane. */
  Outlet open(long queue, OutletCommand first, Consumer<List<OutletEvent>> listener) {
    long id = ++lastId;
    outlets.put(id, listener);
    send(frame -> frame.add(operation(queue, id).setCommand(Wire.encode(first).setOpens(true))));
    return command ->
        send(frame -> frame.add(operation(queue, id).setCommand(Wire.encode(command))));
  }

  private static Operation.Builder operation(long queue, long id) {
    return Operation.newBuilder().setQueue(queue).setId(id);
  }

  @Override
  void onOperation(Operation operation, List<PackedMessage> messages) {
    long id = operation.getId();
    switch (operation.getKindCase()) {
      case PUBLISHED ->
          requireNonNull(publications.remove(id))
              .done()
              .accept(BitSet.valueOf(operation.getPublished().toByteArray()));
      case STATUS ->
          requireNonNull(requests.remove(id)).complete(Wire.decode(operation.getStatus()));
      case ENDED -> {
        // Read first: if it is nonsense, the end of the pipe must still find the request.
        var ended = new QueueEndedException(End.valueOf(operation.getEnded()));
        requireNonNull(requests.remove(id)).completeExceptionally(ended);
      }
      case EVENTS -> {
        List<OutletEvent> events = new ArrayList<>(operation.getEvents().getEventsCount());
        operation
            .getEvents()
            .getEventsList()
            .forEach(each -> events.add(Wire.decode(each, messages)));
        requireNonNull(OutletEvent.endsWithEnd(events) ? outlets.remove(id) : outlets.get(id))
            .accept(events);
      }
      default -> throw Wire.unknown("answer");
    }
  }

  @Override
  void onLost(String reason) {
    onLost.accept(reason);
    publications.values().forEach(publication -> publication.end(End.UNREACHABLE));
    var failure = new QueueEndedException(End.UNREACHABLE);
    requests.values().forEach(answer -> answer.completeExceptionally(failure));
    outlets
        .values()
        .forEach(outlet -> outlet.accept(List.of(new OutletEvent.Ended(End.UNREACHABLE))));
    publications.clear();
    requests.clear();
    outlets.clear();
  }
}
