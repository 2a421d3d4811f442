package dev.warren.internal.broker.traffic;

import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.PageRequest;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.messaging.Alarms;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.proto.queues.Surveys.SurveyQuestion.Subject;
import dev.warren.model.FieldTable;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What nodes listen on and carry, and when they raise alarms. None of this needs a majority. */
public final class Loads {
  private static final int DISK_FACTOR_MAX = 1000;

  /** An amount of memory or disk space. */
  public sealed interface Amount {
    /** In bytes. */
    record Bytes(long bytes) implements Amount {}

    /** As a factor of the machine's memory. */
    record OfMemory(double factor) implements Amount {}
  }

  private final Messaging messaging;
  private final Survey survey;
  private final LocalAnswers local;

  Loads(Messaging messaging, Survey survey, LocalAnswers local) {
    this.messaging = messaging;
    this.survey = survey;
    this.local = local;
  }

  /** Takes what says, on any thread and without blocking, which listeners are open. */
  public void setListeners(Supplier<List<Listener>> open) {
    local.setListeners(open);
  }

  public FieldTable ofThisNode(Call call) {
    require(call, Tag.MONITORING);
    return local.load();
  }

  public CompletableFuture<Listing> ofAllNodes(Call call) {
    require(call, Tag.MONITORING);
    return survey.list(call, Survey.about(Subject.SUBJECT_LOAD), PageRequest.FIRST);
  }

  /** Those of the whole cluster. */
  public List<Alarms.Alarm> alarms(Call call) {
    require(call, Tag.MONITORING);
    return messaging.alarms().raised();
  }

  /** For this node, until it restarts. What is null stays as it is. Returns warnings. */
  public List<String> setAlarmLimits(
      Call call, @Nullable Amount memory, @Nullable Amount diskFree) {
    require(call, Tag.ADMINISTRATOR);
    Alarms alarms = messaging.alarms();
    long memoryBytes = memory == null ? alarms.memoryLimitBytes() : bytesOf(memory, 1);
    long diskBytes =
        diskFree == null ? alarms.diskFreeMinBytes() : bytesOf(diskFree, DISK_FACTOR_MAX);
    alarms.setMemoryLimit(memoryBytes);
    alarms.setDiskFreeMin(diskBytes);
    return alarms.memoryLimitBytes() < memoryBytes
        ? List.of(
            "the limit is %d bytes and not %d, since it cannot pass 60%% of the heap"
                .formatted(alarms.memoryLimitBytes(), memoryBytes))
        : List.of();
  }

  private long bytesOf(Amount amount, int factorMax) {
    if (amount instanceof Amount.OfMemory share
        && share.factor() >= 0
        && share.factor() <= factorMax) {
      return (long) (share.factor() * messaging.settings().machineMemoryBytes());
    } else if (amount instanceof Amount.Bytes size && size.bytes() >= 0) {
      return size.bytes();
    }
    throw Names.invalid(
        "the limit must be a size, or a factor of the machine's memory from 0 to " + factorMax);
  }

  private void require(Call call, Tag tag) {
    messaging.broker().logins().guard(call.caller()).require(tag);
  }
}
