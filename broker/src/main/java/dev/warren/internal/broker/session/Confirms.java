package dev.warren.internal.broker.session;

import dev.warren.internal.broker.messaging.Dispatch;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Numbers a session's publishes, and answers them in as few frames as it can. A slow queue does not
 * hold back the answers from others.
 */
final class Confirms {
  /** One publish, linked to its neighbours until it lands. */
  final class Pending extends Dispatch.Flight {
    private final long number;
    private @Nullable Pending earlier;
    private @Nullable Pending later;
    private boolean accepted;

    private Pending(long number) {
      this.number = number;
    }

    @Override
    protected void onLanded(boolean isAccepted) {
      accepted = isAccepted;
      unlink(this);
      if (landed.isEmpty()) {
        client.reportLater(Confirms.this);
      }
      landed.add(this);
    }
  }

  private final Client client;
  private final SessionPort port;
  private final List<Pending> landed = new ArrayList<>();
  private @Nullable Pending oldest;
  private @Nullable Pending newest;
  private long lastNumber;
  private long outstanding;
  private boolean silent;

  Confirms(Client client, SessionPort port) {
    this.client = client;
    this.port = port;
  }

  Pending next() {
    var pending = new Pending(++lastNumber);
    pending.earlier = newest;
    if (newest == null) {
      oldest = pending;
    } else {
      newest.later = pending;
    }
    newest = pending;
    outstanding++;
    return pending;
  }

  private void unlink(Pending pending) {
    if (pending.earlier == null) {
      oldest = pending.later;
    } else {
      pending.earlier.later = pending.later;
    }
    if (pending.later == null) {
      newest = pending.earlier;
    } else {
      pending.later.earlier = pending.earlier;
    }
    pending.earlier = null;
    pending.later = null;
    outstanding--;
  }

  /** Refusals go first, or an acknowledgement of many would cover them. */
  void report() {
    if (silent) {
      landed.clear();
      return;
    }
    long firstOpen = oldest == null ? Long.MAX_VALUE : oldest.number;
    long covered = 0;
    int coveredCount = 0;
    int refusals = 0;
    for (Pending pending : landed) {
      if (!pending.accepted) {
        refusals++;
        port.confirm(pending.number, false, false);
      } else if (pending.number < firstOpen) {
        covered = Math.max(covered, pending.number);
        coveredCount++;
      }
    }
    if (coveredCount > 0) {
      port.confirm(covered, coveredCount > 1, true);
    }
    for (Pending pending : landed) {
      if (pending.accepted && pending.number > firstOpen) {
        port.confirm(pending.number, false, true);
      }
    }
    client.messaging.meters().confirmed().increment(landed.size() - refusals);
    client.messaging.meters().refused().increment(refusals);
    landed.clear();
  }

  long outstanding() {
    return outstanding;
  }

  void silence() {
    silent = true;
  }
}
