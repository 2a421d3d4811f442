package dev.warren.internal.broker.traffic;

import dev.warren.internal.broker.messaging.Alarms;
import dev.warren.internal.broker.messaging.MessageMeters;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.messaging.Unroutables;
import dev.warren.internal.broker.session.Client;
import dev.warren.internal.broker.session.Facts;
import dev.warren.internal.broker.session.Session;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.proto.queues.Surveys.SurveyAnswer;
import dev.warren.internal.proto.queues.Surveys.SurveyQuestion;
import dev.warren.internal.topology.FieldCodec;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import dev.warren.types.v1.Fields;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** This node's share of a {@link Survey}. It waits for the lanes, so it is not for them. */
final class LocalAnswers {
  private static final int ANSWER_BYTES = 1 << 20;
  private static final int CLIENTS_AT_ONCE = 64;

  /** Sorts before every character of an id, so that a client's rows stay together. */
  private static final String SEPARATOR = " ";

  private static final String TOO_DEEP = "nested too deep to show";

  private record Row(String key, FieldTable facts) {}

  private final Messaging messaging;
  private final String node;
  private final long startNanos = System.nanoTime();
  private volatile Supplier<List<Listener>> listeners = List::of;

  LocalAnswers(Messaging messaging) {
    this.messaging = messaging;
    node = messaging.peers().selfName();
  }

  void setListeners(Supplier<List<Listener>> open) {
    listeners = open;
  }

  SurveyAnswer answer(SurveyQuestion question) {
    return switch (question.getSubject()) {
      case SUBJECT_CONNECTIONS, SUBJECT_CHANNELS, SUBJECT_CONSUMERS -> ofClients(question);
      case SUBJECT_UNROUTABLE -> page(question, unroutable(question));
      case SUBJECT_LOAD -> page(question, List.of(new Row(node, load())));
      case SUBJECT_CLOSE -> close(question);
      case SUBJECT_CLEAR_AUTH_CACHE -> clearAuthCache();
      default ->
          throw new WarrenException(ErrorCode.UNSUPPORTED, "a question about an unknown subject");
    };
  }

  private static Predicate<String> vhostsOf(SurveyQuestion question) {
    return question.getOnlyListedVhosts()
        ? Set.copyOf(question.getVhostsList())::contains
        : vhost -> true;
  }

  private Stream<Client> selected(SurveyQuestion question) {
    Predicate<String> vhosts = vhostsOf(question);
    return messaging.clients().all().stream()
        .filter(client -> vhosts.test(client.vhost()))
        .filter(client -> !question.hasUser() || client.user().equals(question.getUser()))
        .filter(
            client -> !question.hasConnection() || client.id().equals(question.getConnection()));
  }

  private SurveyAnswer close(SurveyQuestion question) {
    List<Client> doomed = selected(question).limit(question.getCountMax()).toList();
    doomed.forEach(client -> client.closeByForce(question.getReason()));
    return SurveyAnswer.newBuilder().setClosed(doomed.size()).build();
  }

  private SurveyAnswer clearAuthCache() {
    messaging.broker().logins().clearCache();
    messaging.clients().recheckOutside();
    return SurveyAnswer.getDefaultInstance();
  }

  private SurveyAnswer ofClients(SurveyQuestion question) {
    String firstId = question.getAfterKey().split(SEPARATOR, 2)[0];
    List<Client> clients =
        selected(question)
            .filter(client -> client.id().compareTo(firstId) >= 0)
            .sorted(Comparator.comparing(Client::id))
            .toList();
    Deadline deadline = Deadline.after(Survey.ANSWER_WAIT_MAX);
    SurveyAnswer.Builder answer = SurveyAnswer.newBuilder();
    var page = new Filling(question, answer);
    for (int from = 0; from < clients.size() && !answer.getMore(); from += CLIENTS_AT_ONCE) {
      List<CompletableFuture<List<Row>>> asked =
          clients.subList(from, Math.min(clients.size(), from + CLIENTS_AT_ONCE)).stream()
              .map(
                  client ->
                      CompletableFuture.supplyAsync(() -> rowsOf(client, question), client.lane()))
              .toList();
      asked.forEach(
          rows ->
              page.add(
                  Futures.join(
                      rows.orTimeout(deadline.remaining().toNanos(), TimeUnit.NANOSECONDS))));
    }
    return answer.build();
  }

  /** On the client's lane. It stops one row past a page. */
  private List<Row> rowsOf(Client client, SurveyQuestion question) {
    Stream<Session> sessions =
        client.sessions().stream().sorted(Comparator.comparingInt(Session::number));
    Stream<Row> rows =
        switch (question.getSubject()) {
          case SUBJECT_CHANNELS ->
              sessions.map(session -> new Row(keyOf(client, session), describe(client, session)));
          case SUBJECT_CONSUMERS ->
              sessions.flatMap(
                  session ->
                      session.receiver().describeConsumers().stream()
                          .map(
                              facts ->
                                  new Row(
                                      keyOf(client, session) + facts.text("consumer_tag"),
                                      facts.with("channel_details", detailsOf(client, session))))
                          .sorted(Comparator.comparing(Row::key)));
          default -> Stream.of(new Row(client.id(), client.describe()));
        };
    return rows.filter(row -> row.key().compareTo(question.getAfterKey()) > 0)
        .limit(question.getCountMax() + 1L)
        .toList();
  }

  private FieldTable describe(Client client, Session session) {
    return session
        .describe()
        .with("node", FieldValue.of(node))
        .with("connection_details", peerOf(client).put("name", client.name()).table());
  }

  private FieldTable detailsOf(Client client, Session session) {
    return peerOf(client)
        .put("connection_name", client.name())
        .put("name", session.name())
        .put("number", session.number())
        .put("node", node)
        .put("user", client.user())
        .table();
  }

  private static Facts peerOf(Client client) {
    FieldTable all = client.describe();
    Facts peer = new Facts();
    for (String name : List.of("peer_host", "peer_port")) {
      peer.put(name, Objects.requireNonNullElse(all.get(name), FieldValue.NULL));
    }
    return peer;
  }

  private static String keyOf(Client client, Session session) {
    return client.id() + SEPARATOR + HexFormat.of().toHexDigits((short) session.number());
  }

  private List<Row> unroutable(SurveyQuestion question) {
    Predicate<String> vhosts = vhostsOf(question);
    return messaging.unroutables().recent().stream()
        .filter(sample -> vhosts.test(sample.vhost()))
        .map(
            sample ->
                new Row(
                    String.join(
                        "\0",
                        node,
                        sample.vhost(),
                        sample.exchange(),
                        sample.routingKey(),
                        sample.user()),
                    describe(sample)))
        .sorted(Comparator.comparing(Row::key))
        .toList();
  }

  private FieldTable describe(Unroutables.Sample sample) {
    Facts facts =
        new Facts()
            .put("node", node)
            .put("vhost", sample.vhost())
            .put("exchange", sample.exchange())
            .put("routing_key", sample.routingKey())
            .put("user", sample.user())
            .put("publisher", sample.publisher())
            .put("returned", sample.returned())
            .put("count", sample.count())
            .put("last_at", sample.atMillis());
    if (sample.withoutBody() != null) {
      facts.put("properties", messaging.format().properties(sample.withoutBody()));
    }
    return facts.table();
  }

  FieldTable load() {
    Alarms alarms = messaging.alarms();
    MessageMeters meters = messaging.meters();
    return new Facts()
        .put("node", node)
        .put(
            "listeners",
            new FieldValue.Array(listeners.get().stream().map(LocalAnswers::describe).toList()))
        .put("connections", messaging.clients().all().size())
        .put("channels", messaging.clients().sessionCount())
        .put("queues", messaging.localQueueCount())
        .put("uptime_millis", TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos))
        .put("os_pid", ProcessHandle.current().pid())
        .put("processors", Runtime.getRuntime().availableProcessors())
        .put("consumers", messaging.clients().consumerCount())
        .put("published", meters.received().messages())
        .put("confirmed", (long) meters.confirmed().count())
        .put("returned", (long) meters.returned().count())
        .put("dropped", (long) meters.dropped().count())
        .put("delivered", meters.deliveredCount())
        .put("consumed_manual_ack", (long) meters.consumedManualAck().count())
        .put("consumed_auto_ack", (long) meters.consumedAutoAck().count())
        .put("got_manual_ack", (long) meters.gotManualAck().count())
        .put("got_auto_ack", (long) meters.gotAutoAck().count())
        .put("empty_gets", (long) meters.emptyGets().count())
        .put("acknowledged", (long) meters.acknowledged().count())
        .put("redelivered", (long) meters.redelivered().count())
        .put("memory_used_bytes", alarms.memoryUsedBytes())
        .put("memory_limit_bytes", alarms.memoryLimitBytes())
        .put("disk_free_bytes", alarms.diskFreeBytes())
        .put("disk_free_limit_bytes", alarms.diskFreeMinBytes())
        .table();
  }

  private static FieldValue describe(Listener listener) {
    return new Facts()
        .put("protocol", listener.protocol())
        .put("host", listener.address().host())
        .put("port", listener.address().port())
        .table();
  }

  /** One client's deep table must not make a whole listing unreadable. */
  private static FieldValue shallow(FieldValue value, int depthLeft) {
    if (depthLeft == 0 && (value instanceof FieldTable || value instanceof FieldValue.Array)) {
      return FieldValue.of(TOO_DEEP);
    } else if (value instanceof FieldTable table) {
      Map<String, FieldValue> fields = table.toMap();
      fields.replaceAll((name, each) -> shallow(each, depthLeft - 1));
      return FieldTable.copyOf(fields);
    } else if (value instanceof FieldValue.Array array) {
      return new FieldValue.Array(
          array.values().stream().map(each -> shallow(each, depthLeft - 1)).toList());
    }
    return value;
  }

  private static SurveyAnswer page(SurveyQuestion question, List<Row> rows) {
    SurveyAnswer.Builder answer = SurveyAnswer.newBuilder();
    new Filling(question, answer)
        .add(rows.stream().filter(row -> row.key().compareTo(question.getAfterKey()) > 0).toList());
    return answer.build();
  }

  /** Adds rows to an answer until that is full. */
  private static final class Filling {
    private final int countMax;
    private final SurveyAnswer.Builder answer;
    private long bytes;

    Filling(SurveyQuestion question, SurveyAnswer.Builder answer) {
      this.countMax = question.getCountMax();
      this.answer = answer;
    }

    void add(List<Row> rows) {
      for (Row row : rows) {
        if (answer.getRowsCount() == countMax || bytes >= ANSWER_BYTES) {
          answer.setMore(true);
          return;
        }
        Fields.Table facts =
            FieldCodec.toProto(shallow(row.facts(), FieldCodec.DEPTH_MAX - 1)).getTable();
        bytes += facts.getSerializedSize();
        answer.addRows(SurveyAnswer.Row.newBuilder().setKey(row.key()).setFacts(facts));
      }
    }
  }
}
