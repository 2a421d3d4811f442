package dev.warren.internal.broker.remote;

import com.google.protobuf.ByteString;
import dev.warren.internal.common.Futures;
import dev.warren.internal.proto.queues.Remote.Events;
import dev.warren.internal.proto.queues.Remote.Operation;
import dev.warren.internal.proto.queues.Remote.Publish;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/** The end of one pipe that has the queues. When the pipe ends, its outlets are closed. */
public final class ServerEnd extends PipeEnd {
  private final LongFunction<CompletableFuture<QueueHandle>> queues;
  private final Map<Long, Outlet> outlets = new HashMap<>();

  /** By queue, what has come while it was being looked for. */
  private final Map<Long, List<Consumer<QueueHandle>>> waiting = new HashMap<>();

  /** Takes what finds a queue by its id. Its futures never fail. */
  public ServerEnd(Lane lane, LongFunction<CompletableFuture<QueueHandle>> queues) {
    super(lane);
    this.queues = queues;
  }

  @Override
  void onOperation(Operation operation, List<PackedMessage> messages) {
    long queue = operation.getQueue();
    Consumer<QueueHandle> action = handle -> perform(handle, operation, messages);
    List<Consumer<QueueHandle>> earlier = waiting.get(queue);
    if (earlier != null) {
      earlier.add(action);
    } else if (operation.hasCommand() && !operation.getCommand().getOpens()) {
      command(operation);
    } else {
      find(queue, action);
    }
  }

  private void find(long queue, Consumer<QueueHandle> action) {
    CompletableFuture<QueueHandle> found = queues.apply(queue);
    if (found.isDone()) {
      action.accept(found.join());
      return;
    }
    waiting.put(queue, new ArrayList<>(List.of(action)));
    Futures.onEnd(found, handle -> lane.execute(() -> onFound(queue, handle)), never -> {});
  }

  private void onFound(long queue, QueueHandle handle) {
    try {
      Objects.requireNonNullElse(waiting.remove(queue), List.<Consumer<QueueHandle>>of())
          .forEach(each -> each.accept(handle));
    } catch (RuntimeException nonsense) {
      // Otherwise the peer would wait for ever for its answers.
      close(Futures.describe(nonsense));
    }
  }

  private void perform(QueueHandle queue, Operation operation, List<PackedMessage> messages) {
    long id = operation.getId();
    switch (operation.getKindCase()) {
      case PUBLISH -> {
        Publish publish = operation.getPublish();
        List<PackedMessage> own = new ArrayList<>(publish.getMessagesCount());
        for (int i = 0; i < publish.getMessagesCount(); i++) {
          own.add(messages.get(publish.getMessages(i)));
        }
        queue.publish(
            new Publication(
                own,
                publish.getAwaitsSync(),
                publish.getDeadLetters(),
                publish.getNumber() == 0
                    ? null
                    : new Publication.Stamp(
                        publish.getSender(), publish.getNumber(), publish.getFirstUnanswered()),
                refused ->
                    answer(
                        id,
                        (out, frame) ->
                            out.setPublished(ByteString.copyFrom(refused.toByteArray())))));
      }
      case ASK ->
          Futures.onEnd(
              queue.ask(QueueRequest.valueOf(operation.getAsk())),
              status -> answer(id, (out, frame) -> out.setStatus(Wire.encode(status))),
              failure -> answer(id, (out, frame) -> out.setEnded(End.of(failure).name())));
      case COMMAND -> {
        if (operation.getCommand().getOpens()) {
          outlets.put(id, queue.open(events -> tell(id, events)));
        }
        command(operation);
      }
      default -> throw Wire.unknown("operation");
    }
  }

  private void command(Operation operation) {
    Outlet outlet = outlets.get(operation.getId());
    if (outlet != null) {
      outlet.send(Wire.decode(operation.getCommand()));
    }
  }

  private void tell(long id, List<OutletEvent> events) {
    answer(
        id,
        (out, frame) -> {
          if (OutletEvent.endsWithEnd(events)) {
            outlets.remove(id);
          }
          Events.Builder all = out.getEventsBuilder();
          events.forEach(event -> all.addEvents(Wire.encode(event, frame)));
        });
  }

  /** From any thread. */
  private void answer(long id, BiConsumer<Operation.Builder, Frames> content) {
    lane.execute(
        () ->
            send(
                frame -> {
                  Operation.Builder operation = Operation.newBuilder().setId(id);
                  content.accept(operation, frame);
                  frame.add(operation);
                }));
  }

  @Override
  void onLost(String reason) {
    waiting.clear();
    outlets.values().forEach(outlet -> outlet.send(new OutletCommand.CutOff()));
    outlets.clear();
  }
}
