package dev.warren.internal.broker.traffic;

import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.PageRequest;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.access.Guard;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.messaging.Alarms;
import dev.warren.internal.broker.messaging.Dispatch;
import dev.warren.internal.broker.messaging.Lanes;
import dev.warren.internal.broker.messaging.MessageFormat;
import dev.warren.internal.broker.messaging.MessageMeters;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.messaging.ReplyBoxes;
import dev.warren.internal.broker.messaging.Target;
import dev.warren.internal.broker.session.Rights;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.proto.queues.Surveys.SurveyQuestion.Subject;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.internal.topology.Labels;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.WarrenException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Single messages, for trying things out. It takes the management tag, and AMQP's permissions. */
public final class Messages {
  public static final int GET_COUNT_MAX = 1000;

  /** A get asks for no further message once it has this much. */
  public static final long GET_BYTES_MAX =
      Math.min(16 << 20, Runtime.getRuntime().maxMemory() / 32);

  /** Consumers get the properties in one frame, which most of them limit to 128 KiB. */
  private static final int PROPERTIES_BYTES_MAX = 127 << 10;

  /** What the sample of unroutable messages has in place of a connection's name. */
  private static final String PUBLISHER = "admin API";

  /**
   * What became of a message.
   *
   * @param queues one for each copy
   * @param confirmed whether each of them took it
   */
  public record Published(List<String> queues, boolean confirmed) {}

  /**
   * A message from a queue.
   *
   * @param remaining how many were ready behind it
   */
  public record Got(
      PackedMessage message, FieldTable properties, boolean redelivered, long remaining) {
    /** About what it takes in the heap, where decoded headers are many times their size. */
    public long bytes() {
      return message.bodyBytes() + 16L * message.properties().remaining();
    }
  }

  private final Messaging messaging;
  private final Survey survey;

  Messages(Messaging messaging, Survey survey) {
    this.messaging = messaging;
    this.survey = survey;
  }

  /** Completes when a publisher confirm would come. */
  public CompletableFuture<Published> publish(
      Call call,
      String vhost,
      String exchange,
      String key,
      FieldTable properties,
      ByteBuffer body) {
    return Outcomes.within(
        call,
        "the publish",
        messaging
            .broker()
            .routes()
            .whileServing(
                call,
                vhost,
                () ->
                    send(
                        call.caller(),
                        vhost,
                        check(call.caller(), vhost, exchange, key, properties, body))));
  }

  private PackedMessage check(
      Caller caller,
      String vhost,
      String exchange,
      String key,
      FieldTable properties,
      ByteBuffer body) {
    Names.nameOrEmpty("an exchange's name", exchange);
    Names.nameOrEmpty("a routing key", key);
    var rights = new Rights(messaging, caller, vhost);
    if (rights.requirePublish(exchange, key)) {
      rights.requireCopies(MessageFormat.headersIn(properties)::get);
    }
    String userId = properties.text("user_id");
    if (userId != null && !caller.trusted()) {
      rights.requireIdentity(userId);
    }
    if (ReplyBoxes.PSEUDO_QUEUE.equals(properties.text(MessageFormat.REPLY_TO))) {
      throw Names.invalid("a direct reply needs a consumer on the publisher's own AMQP channel");
    }
    int bytesMax = messaging.settings().messageBytesMax();
    if (body.remaining() > bytesMax) {
      throw Names.invalid(
          "the body has %d bytes, and max_message_size is %d"
              .formatted(body.remaining(), bytesMax));
    }
    Alarms.Alarm alarm = messaging.alarms().raised().stream().findFirst().orElse(null);
    if (alarm != null) {
      throw new WarrenException(
          ErrorCode.UNAVAILABLE,
          "publishers are blocked by a %s alarm on %s; try again later"
              .formatted(alarm.resource(), alarm.node()));
    }
    PackedMessage message = messaging.format().pack(exchange, key, properties, body);
    if (message.properties().remaining() > PROPERTIES_BYTES_MAX) {
      throw Names.invalid(
          "the properties and headers take more than " + PROPERTIES_BYTES_MAX + " bytes");
    }
    return message;
  }

  private CompletableFuture<Published> send(Caller caller, String vhost, PackedMessage message) {
    List<Target> targets =
        messaging.router().route(vhost, message.exchange(), message.routingKey(), message);
    messaging.meters().received().record(message.bodyBytes());
    messaging.meters().routed().increment(targets.size());
    if (targets.isEmpty()) {
      messaging.unroutables().record(vhost, message, caller.name(), PUBLISHER, false);
      messaging.meters().dropped().increment();
    }
    return Dispatch.sendOne(lane(), targets, true)
        .thenApply(
            confirmed ->
                new Published(targets.stream().map(Target::name).sorted().toList(), confirmed));
  }

  /** Takes whether to remove them. Otherwise they go back to their places, as redelivered. */
  public CompletableFuture<List<Got>> get(
      Call call, String vhost, String name, int count, boolean take) {
    return get(
        call,
        vhost,
        name,
        count,
        take ? OutletCommand.Outcome.ACKNOWLEDGED : OutletCommand.Outcome.REQUEUED);
  }

  /** A rejected message is dead-lettered. */
  public CompletableFuture<List<Got>> get(
      Call call, String vhost, String name, int count, OutletCommand.Outcome outcome) {
    if (count < 1 || count > GET_COUNT_MAX) {
      throw Names.invalid("the count must be from 1 to " + GET_COUNT_MAX);
    }
    Deadline deadline = Deadline.after(call.timeout());
    return QueueContents.readable(messaging, call, vhost, name)
        .thenCompose(
            queue -> {
              if (queue.record().isExclusive()) {
                throw new WarrenException(ErrorCode.RESOURCE_LOCKED, Labels.locked(queue.record()));
              }
              return new Reading(queue, messaging.format(), lane(), count, outcome)
                  .start(deadline.remaining())
                  .thenApply(got -> counted(got, outcome));
            });
  }

  private List<Got> counted(List<Got> messages, OutletCommand.Outcome outcome) {
    MessageMeters meters = messaging.meters();
    meters.emptyGets().increment(messages.isEmpty() ? 1 : 0);
    meters.gotManualAck().increment(messages.size());
    meters.redelivered().increment((double) messages.stream().filter(Got::redelivered).count());
    meters
        .acknowledged()
        .increment(outcome == OutletCommand.Outcome.ACKNOWLEDGED ? messages.size() : 0);
    return messages;
  }

  /** Headers are a message's content, so only an administrator sees them. Needs no majority. */
  public CompletableFuture<Listing> unroutable(
      Call call, @Nullable String vhost, PageRequest page) {
    Guard guard = messaging.broker().logins().guard(call.caller());
    return survey
        .list(call, survey.about(Subject.SUBJECT_UNROUTABLE, guard, vhost), page)
        .thenApply(
            found ->
                guard.has(Tag.ADMINISTRATOR)
                    ? found
                    : new Listing(
                        found.page().map(sample -> sample.without("properties")),
                        found.silentNodes()));
  }

  private Lane lane() {
    return Lanes.of(messaging.lanes().group().next());
  }
}
