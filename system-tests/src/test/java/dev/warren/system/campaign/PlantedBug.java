package dev.warren.system.campaign;

import static net.bytebuddy.matcher.ElementMatchers.named;

import dev.warren.internal.common.DurableFiles;
import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.queues.Ledger;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.replication.ReplicaSet;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.testcluster.patch.Patches;
import dev.warren.system.campaign.Round.Strike;
import dev.warren.system.campaign.Round.Target;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import net.bytebuddy.asm.Advice;

/** Bugs that are patched into the nodes' code, each with a round that exposes it. */
@SuppressWarnings("UnusedVariable") // Advice acts by assigning to its parameters.
enum PlantedBug {
  /** A read skips the barrier, so a node that is cut off answers from its old state. */
  STALE_READS(
      Checker.METADATA,
      "not linearizable",
      "store.node.ReplicatedStore",
      "read",
      ReadLocally.class),
  /** A node that starts from a snapshot has no topic permissions. */
  FORGETFUL_SNAPSHOTS(
      Checker.METADATA,
      "diverged",
      "topology.TopologySnapshot",
      "restore",
      SkipTopicPermissions.class),
  /** A failed sync is taken for a good one. */
  IGNORED_SYNC_FAILURE(
      Checker.MESSAGES,
      "lost: Publish[id=message",
      "queues.log.SegmentOutput",
      "sync",
      IgnoreFailure.class),
  /** The message log confirms what it has only written. */
  NO_SYNC(
      Checker.MESSAGES,
      "lost: Publish[id=message",
      "queues.log.SegmentOutput",
      "sync",
      OnlyFlush.class),
  /** A new leader does not recognise what is sent again. */
  NO_LEDGER(Checker.MESSAGES, "queued twice", "queues.Ledger", "judge", TakeRepeats.class),
  /** Acknowledgements never reach the disk. */
  FORGOTTEN_ACKNOWLEDGEMENTS(
      Checker.MESSAGES,
      "repeated after its acknowledgement",
      "queues.log.Releases",
      "appendTo",
      Skip.class),
  /** No delivery is marked as a repeat. */
  NO_MARK(Checker.MESSAGES, "repeated unmarked", "queues.live.Contents", "onDelivery", SayNo.class),
  /** A queue takes messages that come together from the last to the first. */
  REVERSED_BATCHES(
      Checker.MESSAGES, "out of order", "queues.live.LiveQueue", "enqueue", Reverse.class),
  /** Some messages have a bit changed before they are stored. */
  CHANGED_BODIES(Checker.MESSAGES, "never sent", "queues.live.Contents", "admit", ChangeBody.class),
  /** A write is acknowledged while other nodes may still route without it. */
  EARLY_ACKNOWLEDGEMENT(
      Checker.BINDINGS,
      "missed a binding",
      "store.node.LeaseGranter",
      "awaitRoutedEverywhere",
      WaitForNobody.class),
  /** No replica notices that its leader has died. */
  NO_SUCCESSION(
      Checker.RECOVERY,
      "not serving",
      "queues.replication.Candidacy",
      "isVacant",
      TrustAnyLeader.class);

  final Checker checker;

  /** How the checker's complaint begins. */
  final String complaint;

  final String className;
  private final String method;
  private final Class<?> advice;

  PlantedBug(Checker checker, String complaint, String className, String method, Class<?> advice) {
    this.checker = checker;
    this.complaint = complaint;
    this.className = "dev.warren.internal." + className;
    this.method = method;
    this.advice = advice;
  }

  void plantIn(Patches patches) {
    patches.advise(className, named(method), advice);
    if (this == IGNORED_SYNC_FAILURE) {
      // Or the node would stop when it begins a segment, perhaps before it has lost anything.
      patches.advise(DurableFiles.class.getName(), named("sync"), advice);
    }
  }

  List<Round> rounds() {
    // A cut finds little to lose just after a segment has ended, since that still syncs.
    return Collections.nCopies(this == NO_SYNC ? 5 : 1, round());
  }

  private Round round() {
    return switch (this) {
      case STALE_READS, EARLY_ACKNOWLEDGEMENT ->
          Round.of(strike(Fault.PARTITION, Target.STORE_FOLLOWER, 6));
      case FORGETFUL_SNAPSHOTS ->
          Round.of(
              strike(Fault.PARTITION, Target.STORE_FOLLOWER, 10),
              strike(Fault.KILL_ONE, Target.STORE_LEADER, 0));
      case IGNORED_SYNC_FAILURE ->
          Round.of(
              strike(Fault.FAILING_MESSAGE_SYNCS, Target.CLASSIC_HOME, 4),
              strike(Fault.KILL_ONE, Target.CLASSIC_HOME, 0));
      case NO_SYNC -> Round.of(strike(Fault.POWER_CUT, Target.CLASSIC_HOME, 0));
      case NO_LEDGER ->
          Round.of(
              strike(Fault.SLOW_LINKS, Target.BACKLOG_LEADER, 3),
              strike(Fault.KILL_ONE, Target.BACKLOG_LEADER, 0));
      case FORGOTTEN_ACKNOWLEDGEMENTS -> Round.of(strike(Fault.KILL_ALL, Target.CHANGING, 0));
      case NO_SUCCESSION, NO_MARK, REVERSED_BATCHES, CHANGED_BODIES ->
          Round.of(strike(Fault.KILL_ONE, Target.QUEUE_LEADER, 0));
    };
  }

  private static Strike strike(Fault fault, Target target, int seconds) {
    return new Strike(fault, target, Duration.ofSeconds(seconds));
  }

  interface ReadLocally {
    @Advice.OnMethodExit
    static void exit(
        @Advice.This MetadataStore store,
        @Advice.Return(readOnly = false) CompletableFuture<?> view) {
      view = CompletableFuture.completedFuture(store.localView());
    }
  }

  interface SkipTopicPermissions {
    @Advice.OnMethodEnter(skipOn = Advice.OnNonDefaultValue.class)
    static boolean skip(@Advice.Argument(2) StoredItem item) {
      return item.hasTopicPermission();
    }
  }

  interface IgnoreFailure {
    @Advice.OnMethodExit(onThrowable = IOException.class)
    static void exit(@Advice.Thrown(readOnly = false) Throwable failure) {
      failure = null;
    }
  }

  interface OnlyFlush {
    @Advice.OnMethodEnter(skipOn = Advice.OnNonDefaultValue.class)
    static boolean skip(@Advice.This Object output) throws ReflectiveOperationException {
      output.getClass().getDeclaredMethod("flush").invoke(output);
      return true;
    }
  }

  interface TakeRepeats {
    @Advice.OnMethodExit
    static void exit(@Advice.Return(readOnly = false) Ledger.Verdict verdict) {
      verdict = verdict == Ledger.Verdict.REPEATED ? Ledger.Verdict.NEW : verdict;
    }
  }

  interface Skip {
    @Advice.OnMethodEnter(skipOn = Advice.OnNonDefaultValue.class)
    static boolean skip() {
      return true;
    }
  }

  interface SayNo {
    @Advice.OnMethodExit
    static void exit(@Advice.Return(readOnly = false) boolean answer) {
      answer = false;
    }
  }

  interface Reverse {
    @Advice.OnMethodEnter
    static void enter(@Advice.Argument(value = 0, readOnly = false) Publication batch) {
      List<PackedMessage> messages = new ArrayList<>(batch.messages());
      Collections.reverse(messages);
      batch =
          new Publication(
              messages, batch.awaitsSync(), batch.deadLetters(), batch.stamp(), batch.done());
    }
  }

  interface ChangeBody {
    @Advice.OnMethodEnter
    static void enter(@Advice.Argument(0) PackedMessage message) {
      if (message.bodyBytes() % 20 == 0) {
        message.bytes()[message.size() - 1] ^= 1;
      }
    }
  }

  interface WaitForNobody {
    @Advice.OnMethodExit
    static void exit(@Advice.Return(readOnly = false) CompletableFuture<?> routed) {
      routed = CompletableFuture.completedFuture(null);
    }
  }

  interface TrustAnyLeader {
    @Advice.OnMethodExit
    static void exit(
        @Advice.Argument(0) ReplicaSet record, @Advice.Return(readOnly = false) boolean vacant) {
      vacant = record.ring().isEmpty();
    }
  }
}
