package dev.warren.internal.multicast.sim;

import dev.warren.internal.multicast.Limits;
import dev.warren.internal.multicast.View;
import dev.warren.internal.multicast.sim.Tally.Event;
import dev.warren.internal.multicast.sim.Violation.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One run: a time of traffic and faults, then healing, then a last round. The seed decides all. */
final class Simulation {
  private static final int STEPS_MAX = 200_000;

  /** The check costs more than a step, and a breach lasts until something mends it. */
  private static final int STEPS_PER_INVARIANT_CHECK = 8;

  final Schedule schedule;
  final Sabotage sabotage;
  final Tally tally;
  final Limits<Payload> limits;
  final int linkPace;
  final int flushPace;
  final int detectorPace;
  final List<Host> hosts = new ArrayList<>();
  final Store store;
  final Faults faults;
  private final long seed;
  private final Consumer<String> trace;
  private final Map<String, Host> hostsById = new HashMap<>();
  private final Checks checks;

  /** The trace is null unless each step is to be described. */
  Simulation(long seed, Sabotage sabotage, Tally tally, Consumer<String> trace) {
    this.seed = seed;
    this.sabotage = sabotage;
    this.tally = tally;
    this.trace = trace;
    schedule = new Schedule(seed);
    limits =
        new Limits<>(
            Payload::bytes, 100L << schedule.below(6), 50L << schedule.below(6), Long.MAX_VALUE);
    linkPace = schedule.pace();
    flushPace = 1 << schedule.below(4);
    detectorPace = schedule.pace();
    store = new Store(this);
    faults = new Faults(this);
    checks = new Checks(this);
  }

  void run() {
    try {
      found(schedule.below(6));
      faults.next();
      settle();
      buryAbandonedGroup();
      checks.atRest();
      running().forEach(host -> host.input("a last broadcast", member -> host.broadcast()));
      settle();
      checks.atRest();
    } catch (Violation e) {
      throw new Violation(e.rule, "seed " + seed + ": " + e.getMessage(), e);
    } catch (RuntimeException e) {
      throw new Violation(Rule.NO_EXCEPTION, "seed " + seed + ": " + e, e);
    }
  }

  private void settle() {
    for (int steps = 0; schedule.runNext(); steps++) {
      if (steps == STEPS_MAX) {
        throw new Violation(Rule.LIVENESS, "the group never comes to rest");
      }
      tally.count(Event.STEP);
      if (steps % STEPS_PER_INVARIANT_CHECK == 0) {
        checks.invariant();
      }
    }
    checks.invariant();
  }

  /** When every member has died, only the layer above can say so. Newcomers wait for that. */
  private void buryAbandonedGroup() {
    View view = store.view();
    while (!view.alive().isEmpty() && view.alive().stream().noneMatch(id -> host(id).isRunning())) {
      for (String id : view.alive()) {
        view = view.withDead(id);
      }
      store.commit(view);
      settle();
      view = store.view();
    }
  }

  /**
   * Starts the group with several members in one change. With none, the first to join founds it.
   */
  void found(int members) {
    List<Host> founders = Stream.generate(this::newHost).limit(members).toList();
    if (members > 0) {
      store.restart(founders.stream().map(host -> host.id).toList());
    }
    founders.forEach(this::start);
  }

  Host newHost() {
    Host host = new Host(this, "m" + hosts.size());
    hosts.add(host);
    hostsById.put(host.id, host);
    return host;
  }

  void start(Host host) {
    View known = schedule.oneIn(4) ? View.NONE : store.view();
    host.input("join", member -> member.join(known, true));
    store.tellLater(host);
  }

  Host host(String id) {
    return hostsById.get(id);
  }

  List<Host> running() {
    List<Host> running = new ArrayList<>(hosts);
    running.removeIf(host -> !host.isRunning());
    return running;
  }

  void trace(Object who, String does, Object what) {
    if (trace != null) {
      trace.accept(who + " " + does + " " + what);
    }
  }
}
