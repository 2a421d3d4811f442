package dev.warren.internal.queues.replication;

import dev.warren.internal.proto.queues.ReplicaProtos.Update;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.live.LiveQueue;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedEntries;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sends a replica the older messages that it lacks, each batch once it has synced the one before.
 */
final class Feed {
  private static final int BATCH_BYTES = 1 << 20;

  /** So that a search for a few among millions does not hold up the lane. */
  private static final int ENTRIES_IN_A_TURN_MAX = 100_000;

  private final ReplicaContext context;
  private final LiveQueue queue;
  private final UpdateStream stream;
  private final Sequences wanted;
  private final Iterator<Entry> entries;
  private final Throttle throttle;
  private long awaitedNumber = Long.MAX_VALUE;
  private final PackedEntries unread = new PackedEntries();
  private long endNumber;
  private boolean hasPermit;
  private boolean closed;

  /** What confirms are waiting for is not throttled. */
  Feed(
      ReplicaContext context,
      LiveQueue queue,
      UpdateStream stream,
      Sequences wanted,
      boolean urgent) {
    this.context = context;
    this.queue = queue;
    this.stream = stream;
    this.wanted = wanted;
    entries = queue.survey().entries().drain();
    throttle = urgent ? new Throttle(1) : context.node().throttle();
    askForPermit();
  }

  boolean isFinished() {
    return closed;
  }

  private void askForPermit() {
    throttle.acquire(
        () ->
            context
                .lane()
                .execute(
                    () -> {
                      hasPermit = true;
                      if (closed) {
                        release();
                      } else {
                        context.turn().execute(this::read);
                      }
                    }));
  }

  private void read() {
    if (closed) {
      return;
    }
    List<Entry> batch = new ArrayList<>();
    long bytes = 0;
    for (int seen = 0;
        entries.hasNext() && bytes < BATCH_BYTES && seen < ENTRIES_IN_A_TURN_MAX;
        seen++) {
      Entry entry = entries.next();
      if (wanted.contains(entry.sequence)) {
        batch.add(entry);
        bytes += Outlet.weight(entry.messageBytes);
      }
    }
    if (!batch.isEmpty()) {
      context.store().read(batch, messages -> context.turn().execute(() -> send(batch, messages)));
    } else if (entries.hasNext()) {
      context.turn().execute(this::read);
    } else {
      close();
    }
  }

  /** A message that is no longer stored has been settled, which the replica hears too. */
  private void send(List<Entry> batch, List<@Nullable PackedMessage> messages) {
    if (closed) {
      return;
    }
    Update.Builder update = Update.newBuilder();
    for (int i = 0; i < batch.size(); i++) {
      PackedMessage message = messages.get(i);
      if (message != null) {
        update.addBackfill(Updates.encode(batch.get(i), message, queue.settings()));
      } else {
        unread.add(batch.get(i));
      }
    }
    awaitedNumber = stream.add(update.build());
  }

  void onProgress(long number) {
    if (!closed && number >= awaitedNumber) {
      awaitedNumber = Long.MAX_VALUE;
      release();
      askForPermit();
    }
  }

  /**
   * For a replica that still lacks messages. If it has heard of every removal since, those that
   * could not be read were not all settled: some are damaged.
   */
  PackedEntries suspects(long number) {
    return closed && number >= endNumber ? unread : new PackedEntries();
  }

  void close() {
    closed = true;
    endNumber = stream.latest();
    release();
  }

  private void release() {
    if (hasPermit) {
      hasPermit = false;
      throttle.release();
    }
  }
}
