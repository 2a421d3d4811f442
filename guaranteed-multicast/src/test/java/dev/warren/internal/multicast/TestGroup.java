package dev.warren.internal.multicast;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Members with text payloads, whose frames and view changes move only when a test says so. */
final class TestGroup {
  record Sent(String to, Frame<String> frame) {}

  private record Change(String from, View wanted) {}

  /** Writes down what it hears. */
  static class Diary implements Listener<String> {
    final List<String> lines = new ArrayList<>();

    @Override
    public void joined(Map<String, Long> startsAfter) {
      lines.add("joined " + startsAfter);
    }

    @Override
    public void membersChanged(List<String> births, List<String> deaths) {
      lines.add("born " + births + " died " + deaths);
    }

    @Override
    public void message(String sender, long number, String payload) {
      lines.add(sender + number + " " + payload);
    }

    @Override
    public void confirmed(long number) {
      lines.add("confirmed " + number);
    }

    @Override
    public void resumed() {
      lines.add("resumed");
    }

    @Override
    public void terminated(Ending ending) {
      lines.add("terminated " + ending);
    }
  }

  final ArrayDeque<Sent> inFlight = new ArrayDeque<>();
  final List<Long> reads = new ArrayList<>();
  View view;
  private final Limits<String> limits;
  private final Map<String, Member<String>> members = new LinkedHashMap<>();
  private final Map<String, Diary> diaries = new HashMap<>();
  private final ArrayDeque<Change> changes = new ArrayDeque<>();

  TestGroup(String... founders) {
    this(Limits.defaults(String::length), founders);
  }

  TestGroup(Limits<String> limits, String... founders) {
    this.limits = limits;
    view = founders.length == 0 ? View.NONE : View.of(1, List.of(founders));
    view.alive().forEach(id -> add(id).join(view, false));
    settle();
    diaries.values().forEach(diary -> diary.lines.clear());
  }

  Member<String> add(String id) {
    ViewStore store =
        new ViewStore() {
          @Override
          public void read(long versionAtLeast) {
            reads.add(versionAtLeast);
          }

          @Override
          public void compareAndSet(View wanted, String author) {
            changes.add(new Change(id, wanted));
          }
        };
    diaries.put(id, new Diary());
    Links<String> links = (to, frame) -> inFlight.add(new Sent(to, frame));
    members.put(id, new Member<>("orders", id, limits, links, store, diaries.get(id)));
    return member(id);
  }

  Member<String> member(String id) {
    return members.get(id);
  }

  List<String> heardBy(String id) {
    return diaries.get(id).lines;
  }

  void crash(String id) {
    members.remove(id);
  }

  Sent deliverOne() {
    Sent sent = inFlight.remove();
    if (members.containsKey(sent.to())) {
      member(sent.to()).receive(sent.frame());
    }
    return sent;
  }

  void failChange() {
    member(changes.remove().from()).changeFailed();
  }

  /** Stores a view and tells everyone, as the layer above might. */
  void store(View wanted) {
    boolean deleted = wanted.members().isEmpty();
    view = deleted ? View.NONE : new View(view.version() + 1, wanted.members());
    members.values().forEach(deleted ? Member::groupForgotten : member -> member.viewChanged(view));
  }

  void settle() {
    while (true) {
      members.values().forEach(Member::flush);
      if (!inFlight.isEmpty()) {
        deliverOne();
      } else if (!changes.isEmpty()) {
        Change change = changes.remove();
        if (change.wanted().version() == view.version()) {
          store(change.wanted());
        }
        member(change.from()).changeDecided(view);
      } else {
        return;
      }
    }
  }
}
