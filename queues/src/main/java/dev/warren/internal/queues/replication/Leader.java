package dev.warren.internal.queues.replication;

import dev.warren.internal.proto.queues.ReplicaProtos.Note;
import dev.warren.internal.proto.queues.ReplicaProtos.Update;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.Ledger;
import dev.warren.internal.queues.live.LiveQueue;
import dev.warren.internal.queues.live.Mirror;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedEntries;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends a queue's changes round its ring, and says when they are committed: when every replica that
 * is in sync, or may be about to be, has synced them, and those in sync are a majority.
 *
 * <p>A generation starts, once all its followers are seated, with an inventory of the queue. That
 * stands for every change before it.
 */
final class Leader implements Mirror {
  private static final int CHANGE_BYTES = 16;

  private static final class Gate {
    long number;
    final Runnable committed;
    final Consumer<End> ended;

    Gate(long number, Runnable committed, Consumer<End> ended) {
      this.number = number;
      this.committed = committed;
      this.ended = ended;
    }
  }

  private final ReplicaContext context;
  private final LiveQueue queue;
  private final Runnable wake;
  private final ArrayDeque<Gate> gates = new ArrayDeque<>(2);
  private final Map<String, Track> tracks = new LinkedHashMap<>();
  private final List<Entry> unreadable = new ArrayList<>();
  private ReplicaSet record;
  private @Nullable RingSeat seat;

  /** Null until the inventory, and with no followers. */
  private @Nullable UpdateStream stream;

  private long committed;
  private boolean damaged;

  /** Takes what has {@link #flush} called soon. */
  Leader(ReplicaContext context, LiveQueue queue, ReplicaSet record, Runnable wake) {
    this.context = context;
    this.queue = queue;
    this.record = record;
    this.wake = wake;
    beginGeneration();
  }

  void onRecord(ReplicaSet next) {
    boolean sameRing = next.generation() == record.generation();
    record = next;
    if (!sameRing) {
      beginGeneration();
    }
  }

  private void beginGeneration() {
    tracks.values().forEach(Track::close);
    tracks.clear();
    record.ring().stream().skip(1).forEach(each -> tracks.put(each.node(), new Track(each)));
    seat = tracks.isEmpty() ? null : new RingSeat(context, record, (number, own) -> {});
    stream = null;
    committed = 0;
    gates.forEach(gate -> gate.number = 1);
  }

  /** In ring order. */
  Collection<Track> tracks() {
    return tracks.values();
  }

  boolean isDamaged() {
    return damaged;
  }

  /** Entries that the queue still lists, though their messages could not be read for a follower. */
  List<Entry> unreadable() {
    return unreadable;
  }

  boolean isRingBroken() {
    return seat != null && seat.isBroken();
  }

  /** Whether the follower has all that has been confirmed, which from now on is not without it. */
  boolean isCaughtUp(Track track) {
    return track.isComplete() && track.number >= committed;
  }

  void onReady(String node) {
    Track track = tracks.get(node);
    if (track != null) {
      track.ready = true;
    }
  }

  /** For a note of this generation. */
  void onNote(String from, Note note) {
    Track track = tracks.get(from);
    if (track == null || seat == null) {
      return;
    }
    switch (note.getKindCase()) {
      case RING -> seat.receive(note.getRing());
      case PROGRESS -> track.onProgress(note.getProgress());
      case KNOCK -> track.lost = true;
      case WANT -> {
        if (track.feed == null && stream != null) {
          track.feed =
              new Feed(
                  context,
                  queue,
                  stream,
                  Sequences.of(note.getWant()),
                  record.inSync().contains(from));
        }
      }
      case READY, KIND_NOT_SET -> {}
    }
  }

  void onLinkReplaced(String node) {
    if (seat != null) {
      seat.onLinkReplaced(node);
    }
  }

  void flush() {
    if (stream == null
        && seat != null
        && !damaged
        && tracks.values().stream().allMatch(track -> track.ready)) {
      stream = new UpdateStream(seat);
      sendInventory(stream);
    }
    if (stream != null) {
      stream.flush();
    }
    long limit = commitLimit();
    committed = Math.max(committed, Math.min(limit, sent()));
    while (!gates.isEmpty() && gates.getFirst().number <= limit) {
      gates.removeFirst().committed.run();
    }
  }

  @Override
  public boolean canCommit() {
    // A replica that has stopped stays in sync if too few would be left without it.
    return mayCommit() && record.inSync().stream().allMatch(record::isSeated);
  }

  private boolean mayCommit() {
    // What follows an unreadable message must not overtake it.
    return !damaged && record.inSync().size() >= record.quorum();
  }

  private long commitLimit() {
    if (!mayCommit()) {
      return 0;
    }
    long limit = stream == null ? Long.MAX_VALUE : stream.sent();
    for (String node : record.inSync()) {
      Track track = tracks.get(node);
      if (!node.equals(record.leader()) && (track == null || !track.isComplete())) {
        return 0;
      }
    }
    // A write that puts a complete follower in sync may land at any time.
    for (Track track : tracks.values()) {
      limit = track.isComplete() ? Math.min(limit, track.number) : limit;
    }
    return limit;
  }

  private long sent() {
    return stream == null ? 0 : stream.sent();
  }

  /** Whether a follower owes it something, so that it must be ticked. */
  boolean isWaiting() {
    for (Track track : tracks.values()) {
      if (track.owes(sent())) {
        return true;
      }
    }
    return false;
  }

  void tick() {
    for (Track track : tracks.values()) {
      track.tick(sent());
      PackedEntries suspects =
          track.feed == null || track.isComplete() ? null : track.feed.suspects(track.number);
      if (suspects != null && !suspects.isEmpty()) {
        suspects.drainTo(onDamage() ? unreadable::add : this::onRemoved);
      }
    }
  }

  private void sendInventory(UpdateStream started) {
    started.add(Update.newBuilder().setInventory(Updates.inventoryOf(queue.survey())).build());
  }

  @Override
  public void onEnqueued(Entry entry, PackedMessage message) {
    if (stream != null) {
      stream.open(message.size()).addEnqueued(Updates.encode(entry, message, queue.settings()));
    }
  }

  @Override
  public void onPublished(Ledger.Line line) {
    if (stream != null) {
      stream.open(CHANGE_BYTES).addPublished(Updates.encode(line));
    }
  }

  @Override
  public void onDelivered(Entry entry) {
    if (stream != null) {
      stream.open(CHANGE_BYTES).addDelivered(entry.sequence);
    }
  }

  @Override
  public void onReturned(Entry entry) {
    if (stream != null) {
      stream.open(CHANGE_BYTES).addReturned(entry.sequence);
    }
  }

  @Override
  public void onRemoved(Entry entry) {
    if (stream != null) {
      stream.open(CHANGE_BYTES).addRemoved(entry.sequence).addRemovedPriorities(entry.priority);
    }
  }

  @Override
  public void onPurged() {
    if (stream != null) {
      sendInventory(stream);
    }
  }

  @Override
  public boolean onDamage() {
    damaged |= record.inSync().size() > 1;
    wake.run();
    return damaged;
  }

  @Override
  public void endTurn() {
    if (stream != null) {
      stream.sealIfLarge();
    }
    if (!gates.isEmpty() || (stream != null && stream.latest() > stream.sent())) {
      wake.run();
    }
  }

  @Override
  public void whenCommitted(Runnable onCommitted, Consumer<End> ended) {
    gates.addLast(new Gate(stream == null ? 1 : stream.latest(), onCommitted, ended));
    wake.run();
  }

  /** Takes null if the queue goes on alone, so that nothing has to wait any more. */
  void close(@Nullable End end) {
    tracks.values().forEach(Track::close);
    for (Gate gate = gates.pollFirst(); gate != null; gate = gates.pollFirst()) {
      if (end == null) {
        gate.committed.run();
      } else {
        gate.ended.accept(end);
      }
    }
  }
}
