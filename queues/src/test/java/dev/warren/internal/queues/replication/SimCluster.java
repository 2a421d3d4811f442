package dev.warren.internal.queues.replication;

import dev.warren.internal.proto.topology.StoredReplicas;
import dev.warren.internal.queues.QueueSettings;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Nodes, the links between them, and a store that decides one queue's record. */
final class SimCluster {
  final SimClock clock = new SimClock();
  final Random random;
  final long queueId;
  final long cacheBytes;
  final QueueSettings settings;
  final List<String> names;
  final List<String> firstMembers;
  final Map<String, SimDisk> disks = new TreeMap<>();
  final Map<String, SimRun> runs = new TreeMap<>();
  final Set<SimRun> stallsNoticed = new HashSet<>();
  final SimClients clients = new SimClients(this);

  ReplicaSet record = ReplicaSet.of("n1", StoredReplicas.getDefaultInstance());
  List<String> policyMembers = List.of();
  Consumer<String> trace = line -> {};

  private final Map<String, SimLink> links = new TreeMap<>();
  private final Set<Set<String>> cuts = new HashSet<>();
  private long lastRun;

  SimCluster(Random random, int nodes, boolean quorum) {
    this.random = random;
    queueId = random.nextLong() & ~1L;
    cacheBytes = random.nextBoolean() ? 2_000 : 1 << 20;
    long none = QueueSettings.UNLIMITED;
    settings =
        new QueueSettings(
            true,
            false,
            none,
            none,
            none,
            none,
            QueueSettings.Overflow.DROP_HEAD,
            true,
            1,
            false,
            none,
            quorum);
    names = IntStream.rangeClosed(1, nodes).mapToObj(number -> "n" + number).toList();
    firstMembers = names.subList(0, random.nextBoolean() ? 3 : nodes);
    names.forEach(name -> disks.put(name, new SimDisk(clock, random)));
    clock.after(0, this::maintainLinks);
  }

  void start(String name) {
    if (!runs.containsKey(name)) {
      trace.accept("start " + name);
      runs.put(name, new SimRun(this, name, ++lastRun, disks.get(name)));
      clients.connect(runs.get(name));
    }
  }

  void crash(String name) {
    SimRun run = runs.remove(name);
    if (run != null) {
      trace.accept("crash " + name);
      run.dead = true;
      run.disk.crash();
    }
  }

  void cut(String one, String other) {
    if (!one.equals(other)) {
      trace.accept("cut " + one + " " + other);
      cuts.add(Set.of(one, other));
    }
  }

  void heal() {
    trace.accept("heal");
    cuts.clear();
    runs.values().forEach(SimRun::thaw);
    runs.values().forEach(run -> run.learn(record, 0));
  }

  boolean isCut(String one, String other) {
    return !one.equals(other) && cuts.contains(Set.of(one, other));
  }

  private boolean isIsolated(SimRun run) {
    return names.stream().filter(other -> isCut(run.name, other)).count() > names.size() / 2;
  }

  SimLink linkFrom(SimRun from, String to) {
    SimLink link = links.get(from.name + ">" + to);
    if (to.equals(from.name) && (link == null || link.from != from)) {
      link = new SimLink(this, from, from);
      links.put(to + ">" + to, link);
    }
    return link == null || link.from != from ? null : link;
  }

  private void maintainLinks() {
    for (SimLink link : List.copyOf(links.values())) {
      if (link.from != link.to && (link.from.dead || link.to.dead)) {
        breakSoon(link, random.nextInt(20));
      } else if (link.from != link.to
          && (isCut(link.from.name, link.to.name) || link.to.isFrozen() || link.from.isFrozen())) {
        breakSoon(link, 3_000);
      }
    }
    for (SimRun from : runs.values()) {
      names.stream()
          .filter(to -> !to.equals(from.name) && !from.isFrozen())
          .forEach(to -> dial(from, to));
    }
    clock.after(30 + random.nextInt(100), this::maintainLinks);
  }

  private void dial(SimRun from, String name) {
    SimRun to = runs.get(name);
    SimLink link = links.get(from.name + ">" + name);
    if (link == null && to != null && !to.isFrozen() && !isCut(from.name, name)) {
      link = new SimLink(this, from, to);
      links.put(from.name + ">" + name, link);
    }
    if (link == null) {
      from.setPresence(name, Presence.DOWN);
    } else if (link.from == from && !link.broken) {
      from.setPresence(name, link.to.presenceOf(name));
    }
  }

  /** Nothing arrives from now on, and the dialler notices after a time. */
  void breakSoon(SimLink link, long millis) {
    if (link.broken) {
      return;
    }
    link.broken = true;
    clock.after(
        millis,
        () -> {
          links.remove(link.from.name + ">" + link.to.name, link);
          link.whenBroken.forEach(Runnable::run);
          link.from.setPresence(link.to.name, Presence.DOWN);
        });
  }

  void breakLink(String from, String to) {
    SimLink link = links.get(from + ">" + to);
    if (link != null && !from.equals(to)) {
      trace.accept("break " + from + ">" + to);
      breakSoon(link, random.nextInt(20));
    }
  }

  /** A write may land long after it was made, even after its maker has died. */
  void propose(SimRun by, ReplicaSet next) {
    clock.after(
        random.nextInt(10) == 0 ? random.nextInt(800) : random.nextInt(30),
        () -> {
          if (isIsolated(by)) {
            propose(by, next);
          } else {
            commit(next);
          }
        });
  }

  void commit(ReplicaSet next) {
    if (next.version() != record.version()) {
      return;
    }
    record = ReplicaSet.of(next.leader(), next.toProposal());
    trace.accept(record.toString());
    clients.checkInSyncCopies();
    for (SimRun run : runs.values()) {
      if (!isIsolated(run)) {
        run.learn(record, random.nextInt(10) == 0 ? random.nextInt(800) : random.nextInt(20));
      }
    }
  }

  boolean areLinksWhole() {
    return links.values().stream()
            .filter(
                link -> link.from != link.to && !link.broken && !link.from.dead && !link.to.dead)
            .count()
        == names.size() * (names.size() - 1L);
  }

  boolean isSettled() {
    SimRun leader = runs.get(record.leader());
    return leader != null
        && leader.replica != null
        && leader.replica.isLeading()
        && record.inSync().equals(record.members())
        && record.ring().size() == record.members().size()
        && record.ring().stream()
            .allMatch(
                seat -> runs.containsKey(seat.node()) && runs.get(seat.node()).run == seat.run());
  }
}
