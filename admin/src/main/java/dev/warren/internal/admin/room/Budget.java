package dev.warren.internal.admin.room;

import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.messaging.Alarms;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.traffic.Listing;
import dev.warren.internal.broker.traffic.Messages;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** One node's share of its heap for gRPC and HTTP requests together. */
public final class Budget {
  /** What asking one queue for its counts takes, until it answers. */
  public static final int COUNTING_BYTES = 512;

  /** What a node's page of clients takes while it is gathered, with some to spare. */
  private static final int SURVEY_BYTES = 16 << 20;

  private final Room room;
  private final Turns gets;
  private final Turns surveys;

  /**
   * The memory alarm leaves 40% of the heap. Requests that are being served take a quarter, and
   * less while it is raised.
   */
  public static Budget of(Messaging messaging, MeterRegistry meters) {
    var alarm = new Alarms.Alarm(messaging.peers().selfName(), Alarms.MEMORY);
    var room =
        new Room(
            Runtime.getRuntime().maxMemory() / 4,
            () -> messaging.alarms().raised().contains(alarm));
    Gauge.builder("warren.admin.memory", room::heldBytes)
        .description("Memory that admin requests and their answers hold")
        .baseUnit("bytes")
        .register(meters);
    return new Budget(room, messaging.settings().messageBytesMax());
  }

  public Budget(Room room, int messageBytesMax) {
    this.room = room;
    long getBytes = messageBytesMax + Messages.GET_BYTES_MAX;
    gets = new Turns("gets of messages", atOnce(room.claimBytesMax() / 2 / getBytes));
    surveys = new Turns("listings of clients", atOnce(room.claimBytesMax() / SURVEY_BYTES));
  }

  private static int atOnce(long fitting) {
    return (int) Math.max(1, Math.min(64, fitting));
  }

  public Room room() {
    return room;
  }

  /** Messages that have been taken cannot be put back, so the room is checked before. */
  public CompletableFuture<List<Messages.Got>> get(
      Call call,
      Claim claim,
      Executor executor,
      Function<Call, CompletableFuture<List<Messages.Got>>> get) {
    return gets.run(
        call,
        executor,
        left -> {
          room.requireHalfFree();
          // Refuses if the client has gone meanwhile.
          claim.take(0);
          return get.apply(left)
              .thenApply(
                  messages -> {
                    claim.holdAnswer(messages.stream().mapToLong(Messages.Got::bytes).sum());
                    return messages;
                  });
        });
  }

  /** Gathers one page of a listing to which every member contributes. */
  public CompletableFuture<Listing> survey(
      Call call, Claim claim, Executor executor, Function<Call, CompletableFuture<Listing>> list) {
    return surveys.run(
        call,
        executor,
        left ->
            list.apply(left)
                .thenApply(
                    found -> {
                      claim.take(found.page().items().stream().mapToLong(Budget::bytesOf).sum());
                      return found;
                    }));
  }

  /** About what a value takes in the heap. */
  public static long bytesOf(FieldValue value) {
    if (value instanceof FieldTable table) {
      return 48 + table.toMap().values().stream().mapToLong(each -> 16 + bytesOf(each)).sum();
    } else if (value instanceof FieldValue.Array array) {
      return 48 + array.values().stream().mapToLong(each -> 8 + bytesOf(each)).sum();
    } else if (value instanceof FieldValue.Bytes bytes) {
      return 32L + bytes.length();
    }
    return value instanceof FieldValue.Text text ? 56L + text.value().length() : 24;
  }
}
