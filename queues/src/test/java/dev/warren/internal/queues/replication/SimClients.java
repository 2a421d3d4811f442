package dev.warren.internal.queues.replication;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletEvent;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.store.PackedMessage;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;

/** A publisher and a consumer on each node, and the checks of what they see. */
final class SimClients {
  private final SimCluster cluster;
  private final Set<String> sent = new HashSet<>();

  /** Confirmed, and not yet settled by a consumer. */
  private final Set<String> owed = new LinkedHashSet<>();

  private final Set<String> settled = new HashSet<>();
  private final Set<String> delivered = new HashSet<>();
  private final Map<String, Integer> lastDelivered = new HashMap<>();
  private final Map<SimRun, Integer> unanswered = new HashMap<>();

  boolean publishing = true;
  boolean consuming = true;

  /** Whether faults come one at a time, so that nothing may be repeated unmarked, or reordered. */
  boolean strict;

  int confirmed;

  SimClients(SimCluster cluster) {
    this.cluster = cluster;
  }

  static String textOf(PackedMessage message) {
    return UTF_8.decode(message.body()).toString();
  }

  void connect(SimRun run) {
    run.execute(() -> publish(run, 1));
    run.execute(() -> consume(run));
  }

  private void publish(SimRun run, int first) {
    int count =
        publishing && unanswered.getOrDefault(run, 0) < 5 ? 1 + cluster.random.nextInt(3) : 0;
    List<PackedMessage> batch = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int priority = cluster.random.nextInt(4) == 0 ? 9 : 0;
      String text = run.run + "p" + priority + "#" + (first + i);
      sent.add(text);
      var traits = new PackedMessage.Traits(true, priority, PackedMessage.NO_TTL);
      batch.add(PackedMessage.of("", "q", traits, ByteBuffer.allocate(2), UTF_8.encode(text)));
    }
    if (count > 0) {
      unanswered.merge(run, 1, Integer::sum);
      run.queue.publish(
          new Publication(batch, true, false, refused -> onAnswer(run, batch, refused)));
    }
    run.schedule(
        cluster.random.nextInt(4) == 0 ? cluster.random.nextInt(3000) : cluster.random.nextInt(6),
        () -> publish(run, first + count));
  }

  private void onAnswer(SimRun run, List<PackedMessage> batch, BitSet refused) {
    unanswered.merge(run, -1, Integer::sum);
    require(refused.isEmpty(), textOf(batch.get(0)), " was refused, where it should have waited");
    ReplicaSet record = cluster.record;
    for (PackedMessage message : batch) {
      confirmed++;
      if (!settled.contains(textOf(message))) {
        owed.add(textOf(message));
        checkCopies(record, textOf(message));
      }
    }
  }

  /** The invariant: whoever could lead has every confirmed message that no consumer has settled. */
  void checkInSyncCopies() {
    owed.forEach(text -> checkCopies(cluster.record, text));
  }

  private void checkCopies(ReplicaSet record, String text) {
    for (String node : record.isReplicated() ? record.inSync() : List.of(record.leader())) {
      if (!cluster.disks.get(node).hasSynced(text)) {
        throw new AssertionError(node + " is in sync, but has not synced the confirmed " + text);
      }
    }
  }

  private void consume(SimRun run) {
    var outlet = new AtomicReference<Outlet>();
    var over = new AtomicBoolean();
    String leader = run.record.leader();
    Runnable again =
        () -> {
          if (!over.getAndSet(true)) {
            outlet.get().send(new OutletCommand.Close(false));
            run.schedule(100, () -> consume(run));
          }
        };
    outlet.set(
        run.queue.open(
            events ->
                run.execute(
                    () -> {
                      for (OutletEvent event : events) {
                        if (event instanceof OutletEvent.Delivery delivery) {
                          onDelivery(run, outlet.get(), delivery);
                        } else if (event instanceof OutletEvent.Ended) {
                          again.run();
                        }
                      }
                    })));
    outlet.get().send(new OutletCommand.Consume(0, false, false, 3, 0));
    watch(run, leader, over, again);
  }

  private void watch(SimRun run, String leader, AtomicBoolean over, Runnable again) {
    if (!run.record.leader().equals(leader)) {
      again.run();
    } else if (!over.get()) {
      run.schedule(1000, () -> watch(run, leader, over, again));
    }
  }

  private void onDelivery(SimRun run, Outlet outlet, OutletEvent.Delivery delivery) {
    String text = textOf(delivery.message());
    require(sent.contains(text), text, " was never sent");
    boolean first = delivered.add(text);
    if (strict && !first && !delivery.redelivered() && !redeliveredOnce.contains(text)) {
      throw new AssertionError(text + " came twice without being marked");
    }
    if (delivery.redelivered()) {
      redeliveredOnce.add(text);
    } else if (strict) {
      // One consumer's share of one publisher's messages of one priority.
      String stream = System.identityHashCode(outlet) + text.substring(0, text.indexOf('#'));
      int number = Integer.parseInt(text.substring(text.indexOf('#') + 1));
      require(number > lastDelivered.getOrDefault(stream, 0), text, " is out of order");
      lastDelivered.put(stream, number);
    }
    outlet.send(new OutletCommand.Credit(Outlet.weight(delivery.message().size())));
    settleLater(run, outlet, delivery, text);
  }

  /** Deliveries to different nodes may overtake each other. */
  private final Set<String> redeliveredOnce = new HashSet<>();

  private void settleLater(SimRun run, Outlet outlet, OutletEvent.Delivery delivery, String text) {
    run.schedule(
        consuming ? cluster.random.nextInt(60) : 500,
        () -> {
          if (!consuming) {
            settleLater(run, outlet, delivery, text);
            return;
          }
          int dice = cluster.random.nextInt(10);
          OutletCommand.Outcome outcome =
              dice == 0
                  ? OutletCommand.Outcome.REQUEUED
                  : dice == 1 ? OutletCommand.Outcome.REJECTED : OutletCommand.Outcome.ACKNOWLEDGED;
          if (outcome == OutletCommand.Outcome.ACKNOWLEDGED) {
            settle(text);
          }
          outlet.send(new OutletCommand.Settle(outcome, new long[] {delivery.receipt()}));
        });
  }

  void onDeadLetter(PackedMessage message) {
    settle(textOf(message));
  }

  private static void require(boolean condition, String text, String otherwise) {
    if (!condition) {
      throw new AssertionError(text + otherwise);
    }
  }

  private void settle(String text) {
    settled.add(text);
    owed.remove(text);
  }

  boolean allAnswered() {
    return cluster.runs.values().stream().allMatch(run -> unanswered.getOrDefault(run, 0) == 0);
  }

  Set<String> owed() {
    return owed;
  }
}
