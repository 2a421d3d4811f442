package dev.warren.internal.broker.remote;

import dev.warren.internal.proto.queues.Remote.Command;
import dev.warren.internal.proto.queues.Remote.Event;
import dev.warren.internal.proto.queues.Remote.Status;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.Arrays;
import java.util.List;

/** Converts what is said to queues, and by them, to and from protobuf. */
final class Wire {
  private Wire() {}

  static Command.Builder encode(OutletCommand command) {
    Command.Builder out = Command.newBuilder();
    if (command instanceof OutletCommand.Settle settle) {
      out.setSettle(settle.outcome().name());
      Arrays.stream(settle.receipts()).forEach(out::addReceipts);
    } else if (command instanceof OutletCommand.Credit credit) {
      out.setCredit(credit.bytes());
    } else if (command instanceof OutletCommand.Grant grant) {
      out.setGrant(grant.messages());
    } else if (command instanceof OutletCommand.Ration ration) {
      out.setRation(ration.on());
    } else if (command instanceof OutletCommand.Get get) {
      out.setGetAutoAck(get.autoAck());
    } else if (command instanceof OutletCommand.Consume consume) {
      out.getConsumeBuilder()
          .setConsumer(consume.consumer())
          .setAutoAck(consume.autoAck())
          .setExclusive(consume.exclusive())
          .setPrefetch(consume.prefetch())
          .setPriority(consume.priority())
          .setWasActive(consume.wasActive());
    } else if (command instanceof OutletCommand.Cancel cancel) {
      out.setCancel(cancel.consumer());
    } else if (command instanceof OutletCommand.CutOff) {
      out.setCutOff(true);
    } else {
      out.setCloseOrderly(((OutletCommand.Close) command).orderly());
    }
    return out;
  }

  static OutletCommand decode(Command command) {
    return switch (command.getKindCase()) {
      case SETTLE -> {
        long[] receipts = new long[command.getReceiptsCount()];
        Arrays.setAll(receipts, command::getReceipts);
        yield new OutletCommand.Settle(
            OutletCommand.Outcome.valueOf(command.getSettle()), receipts);
      }
      case CREDIT -> new OutletCommand.Credit(command.getCredit());
      case GRANT -> new OutletCommand.Grant(command.getGrant());
      case RATION -> new OutletCommand.Ration(command.getRation());
      case GET_AUTO_ACK -> new OutletCommand.Get(command.getGetAutoAck());
      case CONSUME -> {
        Command.Consume terms = command.getConsume();
        yield new OutletCommand.Consume(
            terms.getConsumer(),
            terms.getAutoAck(),
            terms.getExclusive(),
            terms.getPrefetch(),
            terms.getPriority(),
            terms.getWasActive());
      }
      case CANCEL -> new OutletCommand.Cancel(command.getCancel());
      case CUT_OFF -> new OutletCommand.CutOff();
      case CLOSE_ORDERLY -> new OutletCommand.Close(command.getCloseOrderly());
      case KIND_NOT_SET -> throw unknown("command");
    };
  }

  static Event.Builder encode(OutletEvent event, Frames frame) {
    Event.Builder out = Event.newBuilder();
    if (event instanceof OutletEvent.Delivery delivery) {
      return out.setConsumer(delivery.consumer())
          .setDelivery(frame.positionOf(delivery.message()))
          .setReceipt(delivery.receipt())
          .setRedelivered(delivery.redelivered())
          .setReturns(delivery.returns())
          .setRemaining(delivery.remaining());
    } else if (event instanceof OutletEvent.Empty) {
      return out.setEmpty(true);
    } else if (event instanceof OutletEvent.Started started) {
      return out.setConsumer(started.consumer()).setStarted(started.accepted());
    } else if (event instanceof OutletEvent.Activity activity) {
      return out.setConsumer(activity.consumer()).setActive(activity.active());
    } else if (event instanceof OutletEvent.Cancelled cancelled) {
      return out.setConsumer(cancelled.consumer()).setCancelled(true);
    } else if (event instanceof OutletEvent.Hungry) {
      return out.setHungry(true);
    } else if (event instanceof OutletEvent.Spent spent) {
      return out.setSpent(spent.granted());
    }
    return out.setEnded(((OutletEvent.Ended) event).end().name());
  }

  static OutletEvent decode(Event event, List<PackedMessage> messages) {
    return switch (event.getKindCase()) {
      case DELIVERY ->
          new OutletEvent.Delivery(
              event.getConsumer(),
              event.getReceipt(),
              event.getRedelivered(),
              event.getReturns(),
              event.getRemaining(),
              messages.get(event.getDelivery()));
      case EMPTY -> new OutletEvent.Empty();
      case STARTED -> new OutletEvent.Started(event.getConsumer(), event.getStarted());
      case ACTIVE -> new OutletEvent.Activity(event.getConsumer(), event.getActive());
      case CANCELLED -> new OutletEvent.Cancelled(event.getConsumer());
      case HUNGRY -> new OutletEvent.Hungry();
      case SPENT -> new OutletEvent.Spent(event.getSpent());
      case ENDED -> new OutletEvent.Ended(End.valueOf(event.getEnded()));
      case KIND_NOT_SET -> throw unknown("event");
    };
  }

  static Status.Builder encode(QueueStatus status) {
    return Status.newBuilder()
        .setReady(status.ready())
        .setReadyBytes(status.readyBytes())
        .setUnacknowledged(status.unacknowledged())
        .setUnacknowledgedBytes(status.unacknowledgedBytes())
        .setConsumers(status.consumers())
        .setPublished(status.published())
        .setDelivered(status.delivered())
        .setAcknowledged(status.acknowledged())
        .setRedelivered(status.redelivered());
  }

  static QueueStatus decode(Status status) {
    return new QueueStatus(
        status.getReady(),
        status.getReadyBytes(),
        status.getUnacknowledged(),
        status.getUnacknowledgedBytes(),
        status.getConsumers(),
        status.getPublished(),
        status.getDelivered(),
        status.getAcknowledged(),
        status.getRedelivered());
  }

  static IllegalArgumentException unknown(String what) {
    return new IllegalArgumentException("the peer sent an unknown " + what);
  }
}
