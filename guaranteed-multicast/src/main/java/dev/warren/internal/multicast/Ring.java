package dev.warren.internal.multicast;

import dev.warren.internal.multicast.Frame.Run;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A joined member's place in the ring, and its part in both laps.
 *
 * <p>Everything rests on one order: going downstream from a stream's owner, no member has more of
 * the stream than the one before it. So what the owner's upstream neighbour has, everyone has; and
 * when the owner dies, its heir has all that any survivor has.
 */
final class Ring<P> {
  private final String self;
  private final Limits<P> limits;
  private final Links<P> links;
  private final SenderLog<P> own;
  private List<SenderLog<P>> logs;
  private View view;
  private String upstream;
  private String downstream;

  /** A catch-up goes out even if it is empty, so that the driver finds a neighbour that is gone. */
  private boolean catchUpDue;

  private boolean outOfStep;

  /** Starts from a sponsor's state, or from nothing as a founder. */
  Ring(String self, View view, List<Run<P>> state, Limits<P> limits, Links<P> links) {
    this.self = self;
    this.limits = limits;
    this.links = links;
    this.view = view;
    upstream = self;
    downstream = self;
    own = new SenderLog<>(self, 0, limits);
    logs = new ArrayList<>(List.of(own));
    for (Run<P> run : state) {
      SenderLog<P> log = logOf(run.sender());
      if (log == null) {
        log = new SenderLog<>(run.sender(), run.acknowledged(), limits);
        logs.add(log);
      }
      log.appendMissing(run);
    }
    arrange();
  }

  SenderLog<P> own() {
    return own;
  }

  boolean isOutOfStep() {
    return outOfStep;
  }

  /** Moves to a newer view in which this member is alive. */
  void adopt(View next) {
    boolean sameMembers = next.members().equals(view.members());
    view = next;
    if (!sameMembers) {
      arrange();
    }
  }

  private void arrange() {
    upstream = view.upstreamOf(self);
    downstream = view.downstreamOf(self);
    List<SenderLog<P>> listed = new ArrayList<>(view.members().size());
    for (View.Entry entry : view.members()) {
      SenderLog<P> known = logOf(entry.id());
      listed.add(known != null ? known : new SenderLog<>(entry.id(), 0, limits));
    }
    logs = listed;
    // Even to the same neighbour: in views that this member skipped, that one may have been dropped
    // and have joined again.
    catchUp();
  }

  /** Makes the next frames carry the whole state. */
  void catchUp() {
    for (SenderLog<P> log : logs) {
      String owner = view.ownerOf(log.sender);
      log.owned = owner.equals(self);
      log.endsLap = owner.equals(downstream);
      log.rewind();
    }
    catchUpDue = true;
  }

  void linkReplaced(Predicate<String> peers) {
    if (!isAlone() && peers.test(downstream)) {
      catchUp();
    }
  }

  /** Returns whether the frame brought messages, which should be forwarded at once. */
  boolean accept(Frame.Activity<P> frame) {
    if (!frame.from().equals(upstream)) {
      return false;
    }
    boolean news = false;
    for (Run<P> run : frame.runs()) {
      SenderLog<P> log = logOf(run.sender());
      if (log == null) {
        continue; // Erased, which the neighbour has yet to hear.
      }
      long everyoneHas = log.owned ? run.last() : run.acknowledged();
      if (everyoneHas > log.last()) {
        outOfStep = true;
        return false;
      }
      log.acknowledge(everyoneHas);
      news |= log.appendMissing(run);
    }
    return news;
  }

  void send() {
    while (!isAlone() && (catchUpDue || hasUnsent())) {
      catchUpDue = false;
      links.send(downstream, new Frame.Activity<>(self, view.version(), takeRuns()));
    }
  }

  /** Sends a newcomer the whole state. Nothing may go downstream until {@link #catchUp}. */
  void offer(String newcomer, long number) {
    for (SenderLog<P> log : logs) {
      log.endsLap = false;
      log.rewind();
    }
    boolean complete = false;
    for (int part = 0; !complete; part++) {
      List<Run<P>> runs = takeRuns();
      complete = !hasUnsent();
      links.send(newcomer, new Frame.Offer<>(self, view.version(), number, part, complete, runs));
    }
  }

  void deliver(Audience<P> audience) {
    for (SenderLog<P> log : logs) {
      log.deliver(audience);
    }
  }

  /** With nobody else alive, a lap is over once the listener has heard the message. */
  void acknowledgeIfAlone(long ownDelivered) {
    if (isAlone()) {
      for (SenderLog<P> log : logs) {
        log.acknowledge(log == own ? ownDelivered : log.last());
      }
    }
  }

  /** Whether all that this member sent or inherited has gone round. */
  boolean isDrained() {
    return logs.stream().allMatch(log -> !log.owned || log.isSettled());
  }

  /** Erases the dead whose heir this member is, and whose messages everyone has. */
  View withErasures(View wanted) {
    View result = wanted;
    for (SenderLog<P> log : logs) {
      if (log.owned && log != own && log.isSettled()) {
        result = result.without(log.sender);
      }
    }
    return result;
  }

  Map<String, Long> acknowledgedNumbers() {
    Map<String, Long> numbers = new LinkedHashMap<>();
    logs.forEach(log -> numbers.put(log.sender, log.acknowledged()));
    return Collections.unmodifiableMap(numbers);
  }

  List<Info.Sender> describe() {
    List<Info.Sender> senders = new ArrayList<>(logs.size());
    for (SenderLog<P> log : logs) {
      senders.add(
          new Info.Sender(
              log.sender,
              log.acknowledged(),
              log.last(),
              log.keptBytes(),
              log.owned,
              log.hasUnsent()));
    }
    return Collections.unmodifiableList(senders);
  }

  private boolean isAlone() {
    return downstream.equals(self);
  }

  private boolean hasUnsent() {
    for (SenderLog<P> log : logs) {
      if (log.hasUnsent()) {
        return true;
      }
    }
    return false;
  }

  private List<Run<P>> takeRuns() {
    List<Run<P>> runs = new ArrayList<>(2);
    long room = limits.frameBytes();
    for (SenderLog<P> log : logs) {
      if (room >= 0 && log.hasUnsent()) {
        room = log.takeUnsent(runs, room);
      }
    }
    return runs;
  }

  private @Nullable SenderLog<P> logOf(String sender) {
    for (SenderLog<P> log : logs) {
      if (log.sender.equals(sender)) {
        return log;
      }
    }
    return null;
  }
}
