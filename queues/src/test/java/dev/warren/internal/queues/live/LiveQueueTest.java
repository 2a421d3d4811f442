package dev.warren.internal.queues.live;

import static dev.warren.internal.queues.QueueSettings.UNLIMITED;
import static dev.warren.internal.queues.log.LogFixture.bodyOf;
import static dev.warren.internal.queues.log.LogFixture.message;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.warren.internal.proto.topology.StoredReplicas;
import dev.warren.internal.queues.Allowance;
import dev.warren.internal.queues.DeadLetter;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.HeapShares;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletCommand.Outcome;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.OutletEvent.Delivery;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueSettings;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.queues.log.LogFixture;
import dev.warren.internal.queues.replication.FailoverQueue;
import dev.warren.internal.queues.replication.Replica;
import dev.warren.internal.queues.replication.ReplicaSet;
import dev.warren.internal.queues.store.PackedMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A queue on a real log, with so little heap that its backlog goes to disk and back. */
class LiveQueueTest {
  private static final int BUDGET_BYTES = 16 << 10;
  private static final String PADDING = ".".repeat(300);

  private final ManualLane lane = new ManualLane();
  private final ArrayDeque<OutletEvent> events = new ArrayDeque<>();
  private final List<String> dead = new ArrayList<>();
  private boolean deadLettersWork = true;
  private boolean policyIsCurrent = true;
  private List<String> deadWhenAbandoned;
  private HeapShares shares = HeapShares.of(1L << 30);
  private int segmentBytes = 64 << 10;
  private CacheBudget budget;
  private LogFixture disk;
  private LiveQueue queue;
  private Outlet outlet;
  @TempDir Path folder;

  private final class Hooks implements QueueHooks {
    @Override
    public List<CompletableFuture<Boolean>> deadLetter(List<DeadLetter> letters) {
      if (deadLettersWork) {
        letters.forEach(letter -> dead.add(letter.reason().text() + numberOf(letter.message())));
      }
      return Collections.nCopies(
          letters.size(), CompletableFuture.completedFuture(deadLettersWork));
    }

    @Override
    public void onFirstUse() {}

    @Override
    public boolean areCurrent(QueueSettings settings) {
      return policyIsCurrent;
    }

    @Override
    public void onAbandoned(long epoch) {
      deadWhenAbandoned = List.copyOf(dead);
    }
  }

  private static QueueSettings settings(int priorityMax, long ttlMillis, long lengthMax) {
    return new QueueSettings(
        true,
        false,
        ttlMillis,
        UNLIMITED,
        lengthMax,
        UNLIMITED,
        QueueSettings.Overflow.DROP_HEAD,
        true,
        priorityMax,
        false,
        UNLIMITED,
        false);
  }

  private void start(QueueSettings settings) {
    disk = new LogFixture(folder, segmentBytes, Duration.ZERO);
    budget = new CacheBudget(BUDGET_BYTES);
    queue =
        new LiveQueue(
            1,
            settings,
            Holdings.of(disk.log.takeRecovered(1)),
            0,
            lane,
            new LiveQueue.Resources(disk.log, budget, shares),
            new Hooks());
    queue.configure(() -> settings);
    events.clear();
    outlet = queue.open(events::addAll);
  }

  private void restart(QueueSettings settings, boolean orderly) {
    long delivered = lane.await(CompletableFuture.supplyAsync(queue::stop, lane));
    assertHoldsNothing();
    disk.log.close(orderly ? Map.of(1L, delivered) : null);
    start(settings);
  }

  private void assertHoldsNothing() {
    assertThat(budget.usedBytes()).isZero();
    assertThat(List.of(shares.deliveries(), shares.deadLetters(), shares.unsettled()))
        .allMatch(share -> share.usedBytes() == 0 && !share.isAwaited());
  }

  @AfterEach
  void stop() {
    disk.close();
    assertThat(disk.log.failure()).isNotDone();
  }

  private static int numberOf(PackedMessage message) {
    assertThat(bodyOf(message)).endsWith(PADDING);
    return Integer.parseInt(bodyOf(message).replace(PADDING, ""));
  }

  private CompletableFuture<BitSet> send(
      int from, int to, IntFunction<Boolean> persistent, int priority) {
    var done = new CompletableFuture<BitSet>();
    queue.publish(
        new Publication(
            IntStream.range(from, to)
                .mapToObj(
                    i -> message(i + PADDING, persistent.apply(i), priority, PackedMessage.NO_TTL))
                .toList(),
            true,
            false,
            done::complete));
    return done;
  }

  private void publish(int from, int to, IntFunction<Boolean> persistent, int priority) {
    assertThat(lane.await(send(from, to, persistent, priority)).isEmpty()).isTrue();
  }

  /** Null if the queue is empty. */
  private Delivery get() {
    outlet.send(new OutletCommand.Get(false));
    lane.runUntil(() -> !events.isEmpty());
    return events.removeFirst() instanceof Delivery delivery ? delivery : null;
  }

  private void settle(Delivery delivery, Outcome outcome) {
    outlet.send(new OutletCommand.Settle(outcome, new long[] {delivery.receipt()}));
  }

  private QueueStatus status() {
    return lane.await(queue.ask(QueueRequest.INSPECT));
  }

  /** A star marks a redelivery. */
  private List<String> drain() {
    List<String> all = new ArrayList<>();
    for (Delivery next = get(); next != null; next = get()) {
      all.add(numberOf(next.message()) + (next.redelivered() ? "*" : ""));
      settle(next, Outcome.ACKNOWLEDGED);
    }
    return all;
  }

  private static List<String> labels(String reason, int from, int to) {
    return IntStream.range(from, to).mapToObj(i -> reason + i).toList();
  }

  private record Sent(int number, int priority, boolean persistent) {}

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void behavesAsASortedSetThroughSheddingRequeuesAndRestarts(long seed) {
    var random = new Random(seed);
    int priorityMax = seed % 2 == 0 ? 3 : 0;
    QueueSettings settings = settings(priorityMax, UNLIMITED, UNLIMITED);
    var ready =
        new TreeSet<Sent>(
            Comparator.comparingInt((Sent sent) -> -sent.priority())
                .thenComparingInt(Sent::number));
    List<Map.Entry<Sent, Delivery>> out = new ArrayList<>();
    List<String> rejected = new ArrayList<>();
    start(settings);
    for (int step = 0, next = 0; step < 3000; step++) {
      int choice = random.nextInt(1000);
      if (choice < 40) {
        int priority = random.nextInt(5);
        int from = next;
        next += random.nextInt(40);
        publish(from, next, i -> i % 3 > 0, priority);
        IntStream.range(from, next)
            .forEach(i -> ready.add(new Sent(i, Math.min(priority, priorityMax), i % 3 > 0)));
      } else if (choice < 520) {
        Delivery delivery = get();
        Sent expected = ready.pollFirst();
        assertThat(delivery == null ? -1 : numberOf(delivery.message()))
            .isEqualTo(expected == null ? -1 : expected.number());
        if (delivery != null) {
          out.add(Map.entry(expected, delivery));
        }
      } else if (choice < 970 && !out.isEmpty()) {
        Map.Entry<Sent, Delivery> one = out.remove(random.nextInt(out.size()));
        Outcome outcome = List.of(Outcome.values()).get(random.nextInt(3));
        settle(one.getValue(), outcome);
        switch (outcome) {
          case REQUEUED -> ready.add(one.getKey());
          case REJECTED -> rejected.add("rejected" + one.getKey().number());
          case ACKNOWLEDGED -> {}
        }
      } else if (choice < 998) {
        queue.shed();
      } else {
        lane.runUntil(() -> dead.size() >= rejected.size());
        assertThat(status().unacknowledged()).isEqualTo(out.size());
        restart(settings, random.nextBoolean());
        out.forEach(one -> ready.add(one.getKey()));
        out.clear();
        ready.removeIf(sent -> !sent.persistent());
      }
    }
    lane.runUntil(() -> dead.size() >= rejected.size());
    assertThat(dead).isEqualTo(rejected);
    assertThat(status().ready()).isEqualTo(ready.size());
    lane.execute(() -> queue.delete(End.DELETED));
    lane.runUntil(() -> events.peekLast() instanceof OutletEvent.Ended);
    assertHoldsNothing();
    await().until(() -> disk.segments() <= 1);
  }

  @Test
  void aBacklogLeavesTheHeapAndAConsumerGetsItByCredit() {
    start(settings(0, UNLIMITED, UNLIMITED));
    for (int from = 0; from < 5000; from += 20) {
      publish(from, from + 20, i -> false, 0);
    }
    assertThat(budget.usedBytes()).isLessThan(2 * BUDGET_BYTES);
    outlet.send(new OutletCommand.Consume(1, true, false, 0, 0));
    for (int next = 0; next < 5000; ) {
      lane.runUntil(() -> !events.isEmpty());
      assertThat(events.size()).isLessThan(Outlet.WINDOW_BYTES / PADDING.length());
      if (events.removeFirst() instanceof Delivery delivery) {
        assertThat(numberOf(delivery.message())).isEqualTo(next++);
        outlet.send(new OutletCommand.Credit(Outlet.weight(delivery.message().size())));
      }
    }
    await().until(() -> disk.segments() == 1);
  }

  @Test
  void anOrderlyStopKnowsWhatWasDeliveredAndACrashAssumesEverything() {
    QueueSettings settings = settings(0, UNLIMITED, UNLIMITED);
    start(settings);
    publish(0, 3, i -> true, 0);
    get();
    restart(settings, true);
    assertThat(drain()).containsExactly("0*", "1", "2");
    publish(3, 5, i -> true, 0);
    restart(settings, false);
    publish(5, 6, i -> true, 0);
    assertThat(drain()).containsExactly("3*", "4*", "5");
  }

  @Test
  void messagesOnDiskExpireInOrderByTheTimeTheyFirstHad() {
    QueueSettings settings = settings(0, 1000, UNLIMITED);
    start(settings);
    publish(0, 12_000, i -> true, 0);
    lane.advance(600);
    publish(12_000, 12_010, i -> true, 0);
    restart(settings, true);
    lane.advance(600);
    lane.runUntil(() -> dead.size() >= 12_000);
    assertThat(dead).isEqualTo(labels("expired", 0, 12_000));
    assertThat(drain()).isEqualTo(labels("", 12_000, 12_010));
  }

  @Test
  void deadLettersThatCannotLeaveHoldPublishersBackAndSurviveACrash() {
    QueueSettings settings = settings(0, UNLIMITED, 10);
    deadLettersWork = false;
    start(settings);
    publish(0, 9000, i -> true, 0);
    publish(9000, 9500, i -> true, 0);
    CompletableFuture<BitSet> held = send(9500, 11_000, i -> true, 0);
    lane.await(queue.ask(QueueRequest.INSPECT));
    var synced = new CompletableFuture<Void>();
    disk.log.whenSynced(() -> synced.complete(null));
    lane.await(synced);
    assertThat(held).isNotDone();

    restart(settings, false);
    deadLettersWork = true;
    lane.runUntil(() -> dead.size() >= 10_990);
    assertThat(dead).isEqualTo(labels("maxlen", 0, 10_990));
    assertThat(status().ready()).isEqualTo(10);
  }

  private static QueueSettings temporary(boolean autoDelete, long ttlMillis, long expiresMillis) {
    return new QueueSettings(
        true,
        autoDelete,
        ttlMillis,
        expiresMillis,
        UNLIMITED,
        UNLIMITED,
        QueueSettings.Overflow.DROP_HEAD,
        true,
        0,
        false,
        UNLIMITED,
        false);
  }

  @Test
  void anAutoDeleteQueueEndsOnlyOnceWhatItsLastConsumerGaveBackIsDeadLettered() {
    start(temporary(true, 200, UNLIMITED));
    publish(0, 3, i -> true, 0);
    outlet.send(new OutletCommand.Consume(1, false, false, 0, 0));
    lane.runUntil(() -> events.stream().filter(Delivery.class::isInstance).count() == 3);
    lane.advance(201);

    outlet.send(new OutletCommand.Close(true));

    lane.runUntil(() -> deadWhenAbandoned != null);
    assertThat(deadWhenAbandoned).isEqualTo(labels("expired", 0, 3));
  }

  @Test
  void aQueueExpiresOnlyOnceItsDeadLettersHaveLeft() {
    deadLettersWork = false;
    start(temporary(false, 100, 500));
    publish(0, 3, i -> true, 0);
    lane.advance(501);
    assertThat(status().ready()).isZero();

    deadLettersWork = true;
    lane.advance(1000);

    lane.runUntil(() -> deadWhenAbandoned != null);
    assertThat(deadWhenAbandoned).isEqualTo(labels("expired", 0, 3));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDeletionWaitsForDeadLettersAndCountsThoseThatCannotLeave(boolean canLeave) {
    deadLettersWork = canLeave;
    start(settings(0, UNLIMITED, UNLIMITED));
    publish(0, 1, i -> true, 0);
    settle(get(), Outcome.REJECTED);

    CompletableFuture<QueueStatus> answer = queue.ask(QueueRequest.HOLD_IF_EMPTY);
    if (canLeave) {
      lane.runUntil(() -> !dead.isEmpty());
    }
    while (!answer.isDone()) {
      lane.advance(10);
      status();
    }

    assertThat(answer.join().ready()).isEqualTo(canLeave ? 0 : 1);
  }

  @Test
  void publishersCannotKeepAQueueAliveWithNewDeadLetters() {
    deadLettersWork = false;
    start(temporary(false, 100, 500));
    publish(0, 3, i -> true, 0);
    lane.advance(501);
    status();
    publish(3, 12_000, i -> true, 0);
    lane.advance(101);
    publish(12_000, 12_001, i -> true, 0);

    deadLettersWork = true;
    lane.advance(1000);

    lane.runUntil(() -> deadWhenAbandoned != null);
    assertThat(deadWhenAbandoned).isEqualTo(labels("expired", 0, 3));
  }

  @Test
  void aQueueThatIsBehindWithItsLettersOwesNoneForWhatCameAfterItsTime() {
    deadLettersWork = false;
    start(temporary(false, 100, 500));
    publish(0, 10_500, i -> true, 0);
    lane.advance(501);
    status();
    CompletableFuture<BitSet> late = send(10_500, 10_600, i -> true, 0);
    lane.advance(101);

    deadLettersWork = true;
    lane.advance(1000);

    lane.runUntil(() -> deadWhenAbandoned != null && late.isDone());
    assertThat(deadWhenAbandoned).isEqualTo(labels("expired", 0, 10_500));
  }

  @Test
  void aQueueThatIsBehindWithItsLettersOwesNoneForWhatItRefusesAfterItsTime() {
    deadLettersWork = false;
    start(
        new QueueSettings(
            true,
            false,
            100,
            500,
            10_500,
            UNLIMITED,
            QueueSettings.Overflow.REJECT_PUBLISH_DLX,
            true,
            0,
            false,
            UNLIMITED,
            false));
    publish(0, 10_500, i -> true, 0);
    lane.advance(501);
    status();
    CompletableFuture<BitSet> late = send(10_500, 21_100, i -> false, 0);
    status();

    deadLettersWork = true;
    lane.advance(1000);

    lane.runUntil(() -> deadWhenAbandoned != null && late.isDone());
    assertThat(late.join().isEmpty()).isFalse();
    assertThat(deadWhenAbandoned).isEqualTo(labels("expired", 0, 10_500));
  }

  @Test
  void aQueueExpiresOnlyBySettingsThatAreCurrent() {
    policyIsCurrent = false;
    start(temporary(false, UNLIMITED, 500));
    publish(0, 1, i -> true, 0);
    lane.advance(10_000);
    assertThat(deadWhenAbandoned).isNull();
    assertThat(status().ready()).isOne();

    policyIsCurrent = true;
    lane.advance(10_000);

    lane.runUntil(() -> deadWhenAbandoned != null);
  }

  @Test
  void aQueueThatIsNoLongerMirroredTakesABusySenderAgainAfterALoss() {
    start(settings(0, UNLIMITED, UNLIMITED));
    var underWay = new ArrayDeque<Publication>();
    var link =
        new QueueHandle() {
          @Override
          public void publish(Publication publication) {
            underWay.add(publication);
          }

          @Override
          public CompletableFuture<QueueStatus> ask(QueueRequest request) {
            return queue.ask(request);
          }

          @Override
          public Outlet open(Consumer<List<OutletEvent>> listener) {
            return queue.open(listener);
          }
        };
    var sender = new FailoverQueue(lane, 1, link, () -> false);

    for (int i = 0; i < 10; i++) {
      sender.publish(new Publication(List.of(message(i + PADDING)), false, false, refused -> {}));
      lane.advance(0);
      if (i == 1) {
        underWay.remove().end(End.UNREACHABLE);
      } else if (i > 1) {
        queue.publish(underWay.remove());
      }
      lane.advance(0);
    }

    assertThat(drain()).isEqualTo(labels("", 2, 9));
  }

  @Test
  void aRequestWhoseClientHasGivenUpBehindAHoldDoesNothing() {
    start(settings(0, UNLIMITED, UNLIMITED));
    queue.setMirror(new StalledMirror());
    lane.await(queue.ask(QueueRequest.HOLD_IF_UNUSED));
    CompletableFuture<QueueStatus> retry = queue.ask(QueueRequest.HOLD_IF_UNUSED);

    lane.advance(60_000);

    lane.runUntil(retry::isDone);
    assertThat(retry).isCompletedExceptionally();
    assertThat(status().ready()).isZero();
  }

  private void publishLarge(int count) {
    var done = new CompletableFuture<BitSet>();
    List<PackedMessage> messages =
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    message(
                        "0".repeat(Outlet.LARGE_BYTES) + i + PADDING,
                        true,
                        0,
                        PackedMessage.NO_TTL))
            .toList();
    queue.publish(new Publication(messages, true, false, done::complete));
    lane.await(done);
  }

  @Test
  void largeMessagesLeaveAsCreditComesOrAClientIsGivenUpOn() {
    shares = HeapShares.of(16L * Outlet.LARGE_BYTES);
    QueueSettings settings = settings(0, UNLIMITED, UNLIMITED);
    start(settings);
    publishLarge(10);
    outlet.send(new OutletCommand.Consume(1, true, false, 0, 0));
    lane.runUntil(() -> events.size() == 2);
    assertThat(status().ready()).isEqualTo(9);

    outlet.send(new OutletCommand.Credit(0));
    lane.runUntil(() -> events.size() == 3);
    assertThat(status().ready()).isEqualTo(8);

    lane.advance(1000);
    lane.runUntil(() -> events.size() == 4);
    restart(settings, true);
  }

  @Test
  void aGrantOfASharedPrefetchOutlastsTheWaitForRoom() {
    shares = HeapShares.of(16L * Outlet.LARGE_BYTES);
    start(settings(0, UNLIMITED, UNLIMITED));
    publishLarge(1);
    outlet.send(new OutletCommand.Ration(true));
    outlet.send(new OutletCommand.Consume(1, false, false, 0, 0));
    lane.runUntil(() -> events.peekLast() instanceof OutletEvent.Hungry);
    events.clear();

    Allowance.Claim rival = shares.deliveries().overdraw(Outlet.LARGE_BYTES);
    outlet.send(new OutletCommand.Grant(1));
    assertThat(status().ready()).isOne();
    rival.release();

    lane.runUntil(() -> events.size() >= 2);
    assertThat(events.removeFirst()).isInstanceOf(Delivery.class);
    assertThat(events).containsExactly(new OutletEvent.Spent(1));
  }

  @Test
  void largeDeadLettersLeaveInOrderThoughTheNodeHasRoomForOne() {
    shares = HeapShares.of(64L * Outlet.LARGE_BYTES);
    start(settings(0, UNLIMITED, 0));
    publishLarge(10);
    lane.runUntil(() -> dead.size() == 10);
    assertThat(dead).isEqualTo(labels("maxlen", 0, 10));
  }

  @Test
  void deadLettersThatFailInTwoBatchesKeepTheirOrder() {
    start(settings(0, UNLIMITED, 0));
    deadLettersWork = false;
    CompletableFuture<BitSet> unused = send(0, 2, i -> false, 0);
    lane.await(send(2, 4, i -> false, 0));
    deadLettersWork = true;
    lane.advance(1000);
    lane.runUntil(() -> dead.size() == 4);
    assertThat(dead).isEqualTo(labels("maxlen", 0, 4));
  }

  @Test
  void aChannelThatHoldsTooManyGoesOnWhenOthersLetGo() {
    start(settings(0, UNLIMITED, UNLIMITED));
    publish(0, 150, i -> false, 0);
    shares.unsettled().add(1L << 30);
    outlet.send(new OutletCommand.Consume(1, false, false, 0, 0));
    lane.runUntil(() -> events.size() > 100);
    assertThat(status().ready()).isEqualTo(50);

    shares.unsettled().add(-(1L << 30));
    lane.advance(1000);
    lane.runUntil(() -> events.size() > 150);
  }

  @Test
  void aGetIsAnsweredWhileExpiredMessagesCannotLeave() {
    deadLettersWork = false;
    start(settings(0, 0, UNLIMITED));
    CompletableFuture<BitSet> held = send(0, 30_000, i -> false, 0);
    assertThat(get()).isNull();
    assertThat(held).isNotDone();
  }

  @Test
  void nothingIsDeliveredWhileAHundredThousandDeadLettersWait() {
    segmentBytes = 64 << 20;
    deadLettersWork = false;
    start(settings(0, UNLIMITED, UNLIMITED));
    publish(0, 100_001, i -> false, 0);
    outlet.send(new OutletCommand.Credit(1L << 30));
    outlet.send(new OutletCommand.Consume(1, false, false, 99_999, 0));
    lane.runUntil(() -> events.size() > 99_999);
    long[] receipts =
        events.stream().skip(1).mapToLong(event -> ((Delivery) event).receipt()).toArray();
    outlet.send(new OutletCommand.Cancel(1));
    outlet.send(new OutletCommand.Settle(Outcome.REJECTED, receipts));
    assertThat(status().ready()).isEqualTo(2);
    events.clear();

    settle(get(), Outcome.REJECTED);
    assertThat(get()).isNull();
    outlet.send(new OutletCommand.Consume(2, true, false, 0, 0));
    assertThat(status().ready()).isOne();

    deadLettersWork = true;
    lane.advance(1000);
    lane.runUntil(() -> events.peekLast() instanceof Delivery);
    assertThat(status().ready()).isZero();
  }

  @Test
  void aHundredThousandPublicationsWaitForDeadLettersAndTheNextIsRefused() {
    deadLettersWork = false;
    shares = HeapShares.of(0);
    start(settings(0, UNLIMITED, 0));
    CompletableFuture<BitSet> last = send(0, 200, i -> false, 0);
    for (int held = 1; held < 100_000; held++) {
      last = send(0, 0, i -> false, 0);
    }
    assertThat(Publication.wasUnreachable(lane.await(send(0, 1, i -> false, 0)), 1)).isTrue();
    assertThat(last).isNotDone();

    deadLettersWork = true;
    lane.advance(1000);
    assertThat(lane.await(last).isEmpty()).isTrue();
  }

  @Test
  void aPurgeOutlastsACrashAndSparesWhatIsUnacknowledged() {
    QueueSettings settings = settings(2, UNLIMITED, UNLIMITED);
    start(settings);
    publish(0, 500, i -> true, 1);
    publish(500, 1000, i -> true, 0);
    get();
    assertThat(lane.await(queue.ask(QueueRequest.PURGE)).ready()).isEqualTo(999);
    restart(settings, false);
    assertThat(drain()).containsExactly("0*");
  }

  @Test
  void aDamagedMessageIsPassedOver() throws IOException {
    start(settings(0, UNLIMITED, UNLIMITED));
    publish(0, 3, i -> true, 0);
    queue.shed();
    Path segment = folder.resolve("0000000001.log");
    byte[] bytes = Files.readAllBytes(segment);
    bytes[bytes.length / 2] ^= 1;
    Files.write(segment, bytes);
    assertThat(drain()).containsExactly("0", "2");
    assertThat(status()).isEqualTo(new QueueStatus(0, 0, 0, 0, 0, 3, 2, 2, 0));
    assertThat(disk.count("damage")).isEqualTo(1);
  }

  @Test
  void aPolicyHoldsForWhateverIsPublishedAfterItsChange() {
    var present = new AtomicReference<>(settings(0, UNLIMITED, 1));
    disk = new LogFixture(folder, 64 << 10, Duration.ZERO);
    var replica =
        new Replica(
            1,
            ReplicaSet.of("n1", StoredReplicas.getDefaultInstance()),
            disk.log.takeRecovered(1),
            new Replica.Definition() {
              @Override
              public QueueSettings firstSettings() {
                return present.get();
              }

              @Override
              public QueueSettings settings() {
                return present.get();
              }

              @Override
              public QueueHooks hooks() {
                return new Hooks();
              }
            },
            lane,
            new LiveQueue.Resources(disk.log, new CacheBudget(BUDGET_BYTES), shares),
            new LoneNode());
    lane.advance(0);

    present.set(settings(0, UNLIMITED, UNLIMITED));
    replica.reconsider();
    PackedMessage message = message(1 + PADDING, false, 0, PackedMessage.NO_TTL);
    replica.publish(new Publication(List.of(message, message), true, false, refused -> {}));

    assertThat(lane.await(replica.ask(QueueRequest.INSPECT)).ready()).isEqualTo(2);
  }
}
