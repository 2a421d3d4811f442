package dev.warren.internal.cli.verbs;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.GetMessagesRequest;
import dev.warren.admin.v1.ListUnroutableRequest;
import dev.warren.admin.v1.ListUnroutableResponse;
import dev.warren.admin.v1.MessageServiceGrpc;
import dev.warren.admin.v1.PublishRequest;
import dev.warren.admin.v1.PublishResponse;
import dev.warren.admin.v1.PurgeQueueRequest;
import dev.warren.admin.v1.QueuedMessage;
import dev.warren.admin.v1.Unroutable;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.JsonArgument;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.UserFiles;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.UserText;
import dev.warren.types.v1.Fields.Field;
import dev.warren.types.v1.Fields.Table;
import dev.warren.types.v1.Fields.Value;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Single messages. */
public final class MessageVerbs {
  private MessageVerbs() {}

  private static MessageServiceGrpc.MessageServiceBlockingStub messages(Session session) {
    return MessageServiceGrpc.newBlockingStub(session.channel());
  }

  @Command(
      description = {
        "Publish one message, and wait until its queues have it.",
        "It exits 0 even if the message reaches none, and 69 if a queue refuses it."
      },
      footer = {
        "  warren publish '' invoices --body hello",
        "  warren publish orders order.created.eu --headers '{\"amount\":2500}' --body-file order.json"
      })
  public static final class Send extends ClientVerb {
    /** What fits in a request, with room for the rest. */
    private static final int BODY_BYTES_MAX = 1900 << 10;

    private static final int PERSISTENT = 2;

    @Parameters(index = "0", paramLabel = "EXCHANGE", description = "'' is the default exchange.")
    private String exchange = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "KEY", description = "The routing key.")
    private String key = "";

    @Option(names = "--headers", paramLabel = "JSON", description = "The message's headers.")
    private @Nullable String headers;

    @Option(
        names = "--properties",
        paramLabel = "JSON",
        description = "Such as {\"priority\":5}. It is persistent unless delivery_mode is 1.")
    private @Nullable String properties;

    @Option(names = "--body", paramLabel = "TEXT", description = "Its body.")
    private @Nullable String body;

    @Option(
        names = "--body-file",
        paramLabel = "FILE",
        description = "Read its body from a file, or for - from standard input.")
    private @Nullable String bodyFile;

    @Override
    protected void call(Session session) {
      PublishRequest request =
          PublishRequest.newBuilder()
              .setVhost(session.vhost())
              .setExchange(exchange)
              .setRoutingKey(key)
              .setProperties(properties())
              .setBody(body(session))
              .build();
      session.startUnrepeatableWrite();
      PublishResponse response = messages(session).publish(request);
      String queues =
          response.getQueuesList().stream().map(UserText::quote).collect(Collectors.joining(", "));
      if (!response.getConfirmed()) {
        throw new CliException(
            ExitCode.UNAVAILABLE,
            "the message was routed to " + queues + ", and a queue that is full or down refused it",
            "Any other queue has taken it.");
      }
      boolean routed = response.getCopies() > 0;
      session
          .output()
          .result(
              routed
                  ? "Published, and routed to " + queues
                  : "Published, but NOT routed to any queue; 'route --explain' says why",
              Json.object(
                  "routed",
                  routed,
                  "queues",
                  response.getQueuesList(),
                  "copies",
                  response.getCopies()));
    }

    /** Of two fields with one name, the last counts. */
    private Table properties() {
      Table.Builder all = Table.newBuilder();
      all.addFields(
          Field.newBuilder()
              .setName("delivery_mode")
              .setValue(Value.newBuilder().setInteger(PERSISTENT)));
      all.mergeFrom(JsonArgument.table("--properties", properties));
      if (headers != null) {
        if (Json.fields(all.build()).containsKey("headers")) {
          throw new CliException(
              ExitCode.USAGE, "headers are given both in --properties and by --headers");
        }
        all.addFields(
            Field.newBuilder()
                .setName("headers")
                .setValue(Value.newBuilder().setTable(JsonArgument.table("--headers", headers))));
      }
      return all.build();
    }

    private ByteString body(Session session) {
      if (bodyFile == null) {
        return ByteString.copyFromUtf8(body == null ? "" : body);
      } else if (body != null) {
        throw new CliException(ExitCode.USAGE, "give --body or --body-file, not both");
      }
      try (InputStream in =
          bodyFile.equals("-")
              ? session.terminal().in()
              : Files.newInputStream(UserFiles.path(bodyFile))) {
        byte[] bytes = in.readNBytes(BODY_BYTES_MAX + 1);
        if (bytes.length > BODY_BYTES_MAX) {
          throw new CliException(
              ExitCode.BAD_DATA,
              "the body has more than " + BODY_BYTES_MAX + " bytes",
              "Publish it with an AMQP client.");
        }
        return ByteString.copyFrom(bytes);
      } catch (IOException e) {
        throw UserFiles.cannotRead(bodyFile, e);
      }
    }
  }

  @Command(
      description = {
        "Show the messages at the head of a queue.",
        "Without --take they go back to their places, and count as redelivered."
      },
      footer = {
        "  warren get invoices",
        "  warren get invoices --count 10 --take --formatter json"
      })
  public static final class Get extends ClientVerb {
    @Parameters(paramLabel = "QUEUE", description = "The queue's name.")
    private String queue = "";

    @Option(
        names = "--count",
        paramLabel = "COUNT",
        description = "The most to show, up to 1000. Default: 1.")
    private int count = 1;

    @Option(names = "--take", description = "Remove them from the queue.")
    private boolean take;

    @Override
    protected void call(Session session) {
      if (count < 1) {
        throw new CliException(ExitCode.USAGE, "--count must be at least 1");
      }
      if (take) {
        session.startUnrepeatableWrite();
      }
      var request =
          GetMessagesRequest.newBuilder()
              .setVhost(session.vhost())
              .setQueue(queue)
              .setCount(count)
              .setTake(take);
      List<QueuedMessage> got = messages(session).getMessages(request.build()).getMessagesList();
      List<Column<QueuedMessage>> columns =
          List.of(
              new Column<>("exchange", QueuedMessage::getExchange),
              new Column<>("routing_key", QueuedMessage::getRoutingKey),
              new Column<>("redelivered", QueuedMessage::getRedelivered),
              new Column<>("message_count", QueuedMessage::getMessageCount),
              new Column<>("properties", QueuedMessage::getProperties),
              new Column<>(
                  "payload_encoding", row -> row.getBody().isValidUtf8() ? "string" : "base64"),
              new Column<>(
                  "payload",
                  row ->
                      row.getBody().isValidUtf8()
                          ? row.getBody().toStringUtf8()
                          : Base64.getEncoder().encodeToString(row.getBody().toByteArray())));
      session.output().forPeople().table(columns, got);
      if (got.isEmpty()) {
        session.output().banner("No message is ready in queue '%s'.", queue);
      }
    }
  }

  @Command(
      description = "Drop a queue's ready messages. Unacknowledged ones stay.",
      footer = "  warren purge_queue -p shop invoices")
  public static final class Purge extends ClientVerb {
    @Parameters(paramLabel = "QUEUE", description = "The queue's name.")
    private String queue = "";

    @Override
    protected void call(Session session) {
      Output output = session.output();
      output.banner("Purging queue '%s' in vhost '%s' ...", queue, session.vhost());
      session.startUnrepeatableWrite();
      var request = PurgeQueueRequest.newBuilder().setVhost(session.vhost()).setName(queue);
      long dropped = messages(session).purgeQueue(request.build()).getMessages();
      output.banner("Dropped %s", Output.count(dropped, "message", "messages"));
      if (output.isJson()) {
        output.json(Json.object("result", "ok", "messages", dropped));
      }
    }
  }

  @Command(
      description = {
        "List recent messages that reached no queue, the oldest first.",
        "Each node keeps its last 100 combinations of exchange, routing key and user."
      },
      footer = "  warren list_unroutable -p shop exchange routing_key properties")
  public static final class ListUnroutable extends SurveyVerb {
    @Parameters(
        paramLabel = "COLUMN",
        description =
            "last_at, vhost, exchange, routing_key, count, user, publisher (the defaults), node, returned, properties.")
    private List<String> names = new ArrayList<>();

    @Override
    protected void list(Session session) {
      List<Column<Unroutable>> known = new ArrayList<>(columnsOf(Unroutable.getDescriptor()));
      known.add(new Column<>("last_at", row -> Instant.ofEpochMilli(row.getLastAt())));
      List<Column<Unroutable>> columns =
          Column.select(
              known,
              names,
              "last_at",
              "vhost",
              "exchange",
              "routing_key",
              "count",
              "user",
              "publisher");
      session.output().banner("Listing unroutable messages ...");
      var request = ListUnroutableRequest.newBuilder();
      session.givenVhost().ifPresent(request::setVhost);
      List<Unroutable> samples = new ArrayList<>();
      pages(
              options -> messages(session).listUnroutable(request.setOptions(options).build()),
              ListUnroutableResponse::getPage,
              ListUnroutableResponse::getSamplesList,
              ListUnroutableResponse::getSilentNodesList)
          .forEach(samples::add);
      samples.sort(Comparator.comparingLong(Unroutable::getLastAt));
      session.output().forPeople().table(columns, samples);
    }
  }
}
