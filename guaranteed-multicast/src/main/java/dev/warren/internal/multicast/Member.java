package dev.warren.internal.multicast;

import dev.warren.internal.multicast.Info.Phase;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One membership of one group: a state machine that a driver's thread owns.
 *
 * <p><i>Operations</i> only note a wish, and the listener may call them. <i>Inputs</i> tell the
 * member what has happened, and may not be called from its listener, links or store. After any run
 * of either, the driver calls {@link #flush}. Once the member has ended, it ignores inputs.
 */
public final class Member<P> {
  private final String group;
  private final String id;
  private final Limits<P> limits;
  private final Links<P> links;
  private final ViewStore store;
  private final Audience<P> audience;
  private final Proposer proposer;
  private Phase phase = Phase.NEW;
  private View view = View.NONE;
  private @Nullable Newcomer<P> newcomer;
  private @Nullable Ring<P> ring;
  private @Nullable Sponsor<P> sponsor;
  private @Nullable HeldFrames<P> held;
  private boolean mayFound;
  private boolean leaving;
  private boolean forgetting;
  private boolean outOfStep;
  private boolean inInput;

  /** Makes a member that has yet to join. No other, past or present, may have the same id. */
  public Member(
      String group,
      String id,
      Limits<P> limits,
      Links<P> links,
      ViewStore store,
      Listener<P> listener) {
    this.group = group;
    this.id = id;
    this.limits = limits;
    this.links = links;
    this.store = store;
    audience = new Audience<>(listener);
    proposer = new Proposer(store);
  }

  // Operations

  /** Whether it has joined, is not leaving, and has room in its window. */
  public boolean canBroadcast() {
    return ring != null && !leaving && !outOfStep && ring.own().keptBytes() < limits.windowBytes();
  }

  /**
   * Returns the message's number, which {@link Listener#confirmed} will reach.
   *
   * @throws IllegalStateException unless {@link #canBroadcast}
   */
  public long broadcast(P payload) {
    if (ring == null || !canBroadcast()) {
      throw new IllegalStateException(
          id + " cannot broadcast: it is not in the group, is leaving, or has a full window");
    }
    SenderLog<P> own = ring.own();
    own.append(Objects.requireNonNull(payload));
    if (!canBroadcast()) {
      audience.room(false);
    }
    return own.last();
  }

  /**
   * Like {@link #broadcast}. The future yields the number, on the driver's thread, once every
   * member has the message, or fails with {@link MembershipEndedException}.
   */
  public CompletableFuture<Long> confirmedBroadcast(P payload) {
    return audience.await(broadcast(payload));
  }

  /**
   * Leaves once all that it sent or inherited has gone round. The listener hears everything until
   * then. A newcomer first sees its present attempt through, since a sponsor may be waiting for it.
   */
  public void leave() {
    leaving = true;
  }

  /** Deletes the group, as soon as this member is in it. Messages in flight are not waited for. */
  public void forgetGroup() {
    forgetting = true;
  }

  /** Gives all later calls to another listener. */
  public void handOver(Listener<P> next) {
    audience.handOver(next);
  }

  public View view() {
    return view;
  }

  public View.Differences validateMembers(Collection<String> expected) {
    return view.differencesFrom(expected);
  }

  public Info info() {
    return new Info(
        group, id, phase, view, isSponsoring(), ring == null ? List.of() : ring.describe());
  }

  // Inputs

  /**
   * The first input. A member that the view already lists is a founder, and has joined on return.
   *
   * @param known the view as the driver last heard it, or {@link View#NONE}
   * @param mayFound whether to start the group alone if nobody in it is alive, rather than wait
   */
  public void join(View known, boolean mayFound) {
    if (phase != Phase.NEW) {
      throw new IllegalStateException(id + " has already been told to join");
    }
    phase = Phase.JOINING;
    this.mayFound = mayFound;
    viewChanged(known);
  }

  public void receive(Frame<P> frame) {
    input(() -> onFrame(frame));
  }

  /** Views may be skipped, and old ones are ignored, but the newest must come in the end. */
  public void viewChanged(View next) {
    input(() -> onView(next));
  }

  /** The group has been deleted, which a view cannot say if its version is then 0. */
  public void groupForgotten() {
    input(() -> end(Ending.FORGOTTEN));
  }

  /** Answers a compare-and-set, won or lost, with the view that held just after it. */
  public void changeDecided(View present) {
    input(
        () -> {
          if (proposer.decided(present)) {
            onView(present);
          } else {
            end(Ending.FORGOTTEN);
          }
        });
  }

  /** Answers one that found no majority or has an unknown outcome. Call {@link #retry} later. */
  public void changeFailed() {
    input(proposer::failed);
  }

  /** Repeats a failed change if it is still wanted, and a read that has not been answered. */
  public void retry() {
    input(
        () -> {
          proposer.retry();
          if (held != null) {
            held.readAgain();
          }
        });
  }

  /** Has these peers marked dead, as far as this member knows of them now. */
  public void suspect(Predicate<String> peers) {
    input(
        () -> {
          proposer.suspect(view, peer -> !peer.equals(id) && peers.test(peer));
          if (sponsor != null) {
            sponsor.suspect(peers);
          }
        });
  }

  /** Withdraws suspicions that have not taken effect, as after a time without a majority. */
  public void trust(Predicate<String> peers) {
    input(() -> proposer.trust(peers));
  }

  /** Frames sent to these peers may have been lost, and those sent from now on can arrive. */
  public void linkReplaced(Predicate<String> peers) {
    input(
        () -> {
          if (newcomer != null) {
            newcomer.linkReplaced(peers);
          }
          if (sponsor != null) {
            sponsor.linkReplaced(peers);
          }
          if (ring != null) {
            ring.linkReplaced(peers);
            ring.deliver(audience);
          }
        });
  }

  /** There is nothing more to add for now: sends what has gathered, and asks for view changes. */
  public void flush() {
    input(
        () -> {
          if (ring != null && !outOfStep) {
            drain(ring);
          }
          if (ring != null) {
            proposeAsMember(ring);
          } else if (newcomer == null) {
            foundOrGiveUp();
          }
        });
  }

  private void input(Runnable handler) {
    if (inInput || phase == Phase.NEW) {
      throw new IllegalStateException(id + " was given an input within another, or before join");
    }
    if (phase != Phase.ENDED) {
      inInput = true;
      try {
        handler.run();
      } finally {
        inInput = false;
      }
    }
  }

  private void onFrame(Frame<P> frame) {
    if (outOfStep) {
      return;
    }
    if (frame.viewVersion() > view.version()) {
      if (held == null) {
        held = new HeldFrames<>(limits, store);
      }
      outOfStep = !held.add(frame);
    } else if (ring != null) {
      onFrameAsMember(ring, frame);
    } else if (newcomer != null) {
      newcomer.onFrame(frame);
    }
  }

  private void onFrameAsMember(Ring<P> ring, Frame<P> frame) {
    if (frame instanceof Frame.Activity<P> activity) {
      // A mere acknowledgement waits for the flush, in case there are messages to ride with.
      if (ring.accept(activity) && !isSponsoring()) {
        ring.send();
      }
      outOfStep = ring.isOutOfStep();
    } else if (frame instanceof Frame.Join<P> join && join.viewVersion() == view.version()) {
      if (sponsor == null) {
        sponsor = new Sponsor<>(id, view, ring, links);
      }
      sponsor.onJoin(join);
    }
    ring.deliver(audience);
    reportProgress(ring);
  }

  private void drain(Ring<P> ring) {
    long last;
    do { // The listener may broadcast.
      last = ring.own().last();
      if (!isSponsoring()) {
        ring.send();
      }
      ring.deliver(audience);
      if (!isSponsoring()) {
        ring.acknowledgeIfAlone(last);
      }
      reportProgress(ring);
    } while (ring.own().last() > last);
  }

  private void reportProgress(Ring<P> ring) {
    audience.confirm(ring.own().acknowledged());
    audience.room(canBroadcast());
  }

  private boolean isSponsoring() {
    return sponsor != null && sponsor.isOffering();
  }

  private void onView(View next) {
    if (next.version() <= view.version()) {
      return;
    }
    View before = view;
    view = next;
    proposer.viewChanged(next);
    if (sponsor != null) {
      sponsor.close();
      sponsor = null;
    }
    if (!next.isAlive(id)) {
      onViewWithoutSelf();
    } else if (ring == null) {
      ring = new Ring<>(id, next, newcomer == null ? List.of() : newcomer.state(), limits, links);
      newcomer = null;
      phase = Phase.JOINED;
      audience.listener().joined(ring.acknowledgedNumbers());
      ring.deliver(audience);
    } else {
      ring.adopt(next);
      audience.viewChanged(before, next);
    }
    if (held != null) {
      List<Frame<P>> frames = held.frames();
      held = null;
      frames.forEach(this::onFrame);
    }
  }

  private void onViewWithoutSelf() {
    newcomer = null;
    if (outOfStep) {
      end(Ending.OUT_OF_STEP);
    } else if (ring != null && view.members().isEmpty()) {
      end(Ending.FORGOTTEN);
    } else if (leaving && (ring == null || ring.own().isSettled())) {
      end(Ending.LEFT);
    } else if (ring != null || view.lists(id)) {
      end(Ending.FENCED);
    } else if (!view.alive().isEmpty()) {
      askSponsor(view.alive());
    }
  }

  private void askSponsor(List<String> alive) {
    if (view.members().size() == View.MEMBERS_MAX) {
      end(Ending.GROUP_FULL);
    } else {
      newcomer = new Newcomer<>(id, view.version(), alive.get(alive.size() - 1), links);
      newcomer.ask();
    }
  }

  private void foundOrGiveUp() {
    // A founder does not give up: an earlier attempt may yet list it, with nobody to mark it dead.
    if (mayFound && proposer.isFree()) {
      proposer.propose(View.of(view.version(), List.of(id)), null);
    } else if (leaving && !mayFound) {
      end(Ending.LEFT);
    }
  }

  private void proposeAsMember(Ring<P> ring) {
    if (!proposer.isFree()) {
      return;
    }
    View wanted = ring.withErasures(proposer.withSuspectsDead(view));
    if (sponsor != null) {
      wanted = sponsor.withNewcomer(wanted);
    }
    if (forgetting) {
      wanted = view.forgotten();
    } else if (outOfStep) {
      wanted = view.withDead(id); // Its state cannot be trusted for anything else.
    } else if (leaving && ring.isDrained()) {
      wanted = wanted.withDead(id);
    }
    if (!wanted.equals(view)) {
      proposer.propose(wanted, id);
    }
  }

  private void end(Ending ending) {
    phase = Phase.ENDED;
    ring = null;
    newcomer = null;
    sponsor = null;
    held = null;
    audience.terminate(ending);
  }
}
