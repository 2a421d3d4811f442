package dev.warren.internal.multicast;

import dev.warren.internal.multicast.Frame.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a member keeps of one sender's stream, and how much of it has been passed on. */
final class SenderLog<P> {
  private static final Object[] EMPTY = {};
  private static final int SLOTS_MIN = 8;
  private static final int IDLE_SLOTS_MAX = 64;

  final String sender;
  private final Limits<P> limits;

  /** Circular, indexed by number; its length is a power of two. */
  private @Nullable Object[] slots = EMPTY;

  private long keptBytes;
  private long acknowledged;
  private long last;
  private long delivered;
  private long sent;
  private long acknowledgementSent;

  /** This member acknowledges the stream. */
  boolean owned;

  /** The downstream neighbour does, so it has every message and needs only their numbers. */
  boolean endsLap;

  SenderLog(String sender, long startsAfter, Limits<P> limits) {
    this.sender = sender;
    this.limits = limits;
    acknowledged = startsAfter;
    last = startsAfter;
    delivered = startsAfter;
    sent = startsAfter;
  }

  long acknowledged() {
    return acknowledged;
  }

  long last() {
    return last;
  }

  long keptBytes() {
    return keptBytes;
  }

  boolean isSettled() {
    return acknowledged == last;
  }

  void append(P payload) {
    if (last - acknowledged == slots.length) {
      @Nullable Object[] larger = new Object[Math.max(SLOTS_MIN, slots.length * 2)];
      for (long number = acknowledged + 1; number <= last; number++) {
        larger[slotOf(number, larger.length)] = get(number);
      }
      slots = larger;
    }
    keptBytes += limits.weightOf(payload);
    slots[slotOf(++last, slots.length)] = payload;
  }

  /** Takes what is new in a run. After a gap that is nothing: a catch-up is on its way. */
  boolean appendMissing(Run<P> run) {
    List<P> payloads = run.payloads();
    long missing = run.last() - last;
    if (missing <= 0 || missing > payloads.size()) {
      return false;
    }
    for (int i = payloads.size() - (int) missing; i < payloads.size(); i++) {
      append(payloads.get(i));
    }
    return true;
  }

  void acknowledge(long number) {
    while (acknowledged < number) {
      keptBytes -= limits.weightOf(get(++acknowledged));
      slots[slotOf(acknowledged, slots.length)] = null;
    }
    sent = Math.max(sent, acknowledged);
    if (isSettled() && slots.length > IDLE_SLOTS_MAX) {
      slots = EMPTY;
    }
  }

  /** Leaves out what the listener broadcasts meanwhile, which should be sent first. */
  void deliver(Audience<P> audience) {
    for (long end = last; delivered < end; ) {
      delivered++;
      audience.listener().message(sender, delivered, get(delivered));
    }
  }

  /** Forgets what has been sent, so that the whole state goes again. */
  void rewind() {
    sent = acknowledged;
    acknowledgementSent = 0;
  }

  boolean hasUnsent() {
    return sent < last || (!endsLap && acknowledgementSent < acknowledged);
  }

  /**
   * Adds what is unsent to a frame's runs, as far as it fits.
   *
   * @return the bytes of room left, which are negative once the frame is full
   */
  long takeUnsent(List<Run<P>> runs, long roomBytes) {
    long room = roomBytes;
    long end = endsLap ? last : sent;
    while (end < last) {
      boolean frameIsEmpty = room == limits.frameBytes();
      room -= limits.weightOf(get(end + 1));
      if (room < 0 && !frameIsEmpty) {
        break;
      }
      end++;
    }
    runs.add(new Run<>(sender, acknowledged, end, endsLap ? List.of() : slice(sent, end)));
    sent = end;
    acknowledgementSent = acknowledged;
    return room;
  }

  private List<P> slice(long after, long end) {
    if (end - after <= 1) {
      return end == after ? List.of() : List.of(get(end));
    }
    List<P> payloads = new ArrayList<>((int) (end - after));
    for (long number = after + 1; number <= end; number++) {
      payloads.add(get(number));
    }
    return payloads;
  }

  @SuppressWarnings("unchecked") // Only append fills the slots.
  private P get(long number) {
    return (P) Objects.requireNonNull(slots[slotOf(number, slots.length)]);
  }

  private static int slotOf(long number, int length) {
    return (int) (number & (length - 1));
  }
}
