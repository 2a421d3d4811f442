package dev.warren.internal.store.state;

import com.google.protobuf.ByteString;
import dev.warren.internal.proto.store.LogProtos.Envelope;
import dev.warren.internal.proto.store.LogProtos.Outcome;
import dev.warren.internal.proto.store.LogProtos.RetryRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes retries take effect once, and joins the parts of large commands. It is replicated state, so
 * its limits decide outcomes and are part of the log's format. Owned by the apply thread.
 */
final class RetryTable {
  static final int SESSIONS_MAX = 1024;
  static final int REQUESTS_MAX = 50_000;
  static final long REQUEST_BYTES_MAX = 4 << 20;
  static final long UPLOAD_BYTES_MAX = 512 << 20;
  static final long KEPT_MILLIS = Duration.ofMinutes(10).toMillis();

  private static final Outcome PART_STORED =
      Outcome.newBuilder().setReply(ByteString.EMPTY).build();

  /** One run of one node. It remembers only the answers that the node may still be waiting for. */
  private static final class Session {
    long floor;
    final NavigableMap<Long, Outcome> answers = new TreeMap<>();
    final NavigableMap<Long, RetryRecord.Upload> uploads = new TreeMap<>();
  }

  // Both with the least recent first.
  private final Map<Long, Session> sessions = new LinkedHashMap<>();
  private final Map<String, RetryRecord.Request> requests = new LinkedHashMap<>();
  private final Function<Envelope, @Nullable String> objections;
  private long requestBytes;

  /** Takes what says why a command's conditions do not hold, if they do not. */
  RetryTable(Function<Envelope, @Nullable String> objections) {
    this.objections = objections;
  }

  /** Passes a whole command to {@code execute}, unless that has been done already. */
  Outcome once(Envelope command, long timeMillis, Function<ByteString, ByteString> execute) {
    Session session = touch(command.getSession());
    session.floor = Math.max(session.floor, command.getFloor());
    session.answers.headMap(session.floor).clear();
    session.uploads.headMap(session.floor).clear();
    if (command.getSequence() < session.floor) {
      return refusal("its sender had given up on it");
    }
    Outcome outcome = session.answers.get(command.getSequence());
    if (outcome == null) {
      outcome = firstTime(session, command, timeMillis, execute);
      session.answers.put(command.getSequence(), outcome);
    }
    return outcome;
  }

  private Outcome firstTime(
      Session session,
      Envelope command,
      long timeMillis,
      Function<ByteString, ByteString> execute) {
    RetryRecord.Upload upload = session.uploads.remove(command.getUpload());
    ByteString before = upload == null ? ByteString.EMPTY : upload.getReceived();
    if (before.size() != command.getUploadOffset()) {
      return refusal("the earlier parts of this large change have expired");
    }
    ByteString payload = before.concat(command.getPayload());
    if (command.getSection().isEmpty()) {
      if (uploadBytes() + payload.size() > UPLOAD_BYTES_MAX) {
        return refusal("too many large changes are under way");
      }
      session.uploads.put(
          command.getUpload(),
          RetryRecord.Upload.newBuilder()
              .setId(command.getUpload())
              .setTimeMillis(timeMillis)
              .setReceived(payload)
              .build());
      return PART_STORED;
    }
    String requestId = command.getSection() + ":" + command.getRequestId();
    RetryRecord.Request earlier = command.getRequestId().isEmpty() ? null : requests.get(requestId);
    if (earlier != null) {
      return earlier.getOutcome();
    }
    // Not kept under the request's id, so that the client can try again with it.
    String objection = objections.apply(command);
    if (objection != null) {
      return Outcome.newBuilder().setUnmet(objection).build();
    }
    Outcome outcome = Outcome.newBuilder().setReply(execute.apply(payload)).build();
    if (!command.getRequestId().isEmpty()) {
      remember(
          RetryRecord.Request.newBuilder()
              .setId(requestId)
              .setTimeMillis(timeMillis)
              .setOutcome(outcome)
              .build());
    }
    return outcome;
  }

  /** Drops what is too old or too much. Called before each entry. */
  void expire(long timeMillis) {
    for (var oldest = requests.values().iterator(); oldest.hasNext(); ) {
      RetryRecord.Request request = oldest.next();
      if (timeMillis - request.getTimeMillis() <= KEPT_MILLIS
          && requests.size() <= REQUESTS_MAX
          && requestBytes <= REQUEST_BYTES_MAX) {
        break;
      }
      oldest.remove();
      requestBytes -= request.getSerializedSize();
    }
    for (Session session : sessions.values()) {
      if (!session.uploads.isEmpty()) {
        session
            .uploads
            .values()
            .removeIf(upload -> timeMillis - upload.getTimeMillis() > KEPT_MILLIS);
      }
    }
  }

  private void remember(RetryRecord.Request request) {
    requests.put(request.getId(), request);
    requestBytes += request.getSerializedSize();
  }

  private Session touch(long id) {
    Session session = sessions.remove(id);
    if (session == null) {
      session = new Session();
    }
    sessions.put(id, session);
    if (sessions.size() > SESSIONS_MAX) {
      sessions.remove(sessions.keySet().iterator().next());
    }
    return session;
  }

  private long uploadBytes() {
    return sessions.values().stream()
        .flatMap(session -> session.uploads.values().stream())
        .mapToLong(upload -> upload.getReceived().size())
        .sum();
  }

  private static Outcome refusal(String reason) {
    return Outcome.newBuilder().setRefusal(reason).build();
  }

  /** An immutable copy, for a snapshot. */
  List<RetryRecord> toRecords() {
    List<RetryRecord> records = new ArrayList<>();
    sessions.forEach(
        (id, session) -> {
          records.add(
              RetryRecord.newBuilder()
                  .setSession(RetryRecord.Session.newBuilder().setId(id).setFloor(session.floor))
                  .build());
          session.answers.forEach(
              (sequence, outcome) ->
                  records.add(
                      RetryRecord.newBuilder()
                          .setAnswer(
                              RetryRecord.Answer.newBuilder()
                                  .setSequence(sequence)
                                  .setOutcome(outcome))
                          .build()));
          session
              .uploads
              .values()
              .forEach(upload -> records.add(RetryRecord.newBuilder().setUpload(upload).build()));
        });
    requests
        .values()
        .forEach(request -> records.add(RetryRecord.newBuilder().setRequest(request).build()));
    return records;
  }

  static RetryTable of(List<RetryRecord> records, Function<Envelope, @Nullable String> objections) {
    RetryTable table = new RetryTable(objections);
    Session session = new Session();
    for (RetryRecord record : records) {
      switch (record.getKindCase()) {
        case SESSION -> {
          session = table.touch(record.getSession().getId());
          session.floor = record.getSession().getFloor();
        }
        case ANSWER ->
            session.answers.put(record.getAnswer().getSequence(), record.getAnswer().getOutcome());
        case UPLOAD -> session.uploads.put(record.getUpload().getId(), record.getUpload());
        case REQUEST -> table.remember(record.getRequest());
        case KIND_NOT_SET -> throw new IllegalStateException("a retry record of an unknown kind");
      }
    }
    return table;
  }
}
