package dev.warren.internal.multicast;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Who is in a group, in ring order: each member's downstream neighbour is the next live one.
 *
 * <p>A transition keeps the version, since only the store gives out versions. Others than the
 * members may store {@link #withDead}, {@link #of} with ids that have never joined or with one id
 * of any kind, and {@link #forgotten}. They must not reorder a running group or add to it.
 *
 * @param version rises with each change, by any step; 0 while the group does not exist
 */
public record View(long version, List<Entry> members) {
  public static final int MEMBERS_MAX = 256;
  public static final View NONE = new View(0, List.of());

  /** A dead member stays listed until all its messages are acknowledged. */
  public record Entry(String id, boolean dead) {}

  /**
   * How the live members differ from a list.
   *
   * @param missing in the list, but not alive
   * @param unexpected alive, but not in the list
   */
  public record Differences(List<String> missing, List<String> unexpected) {}

  public View {
    members = List.copyOf(members);
    if (members.size() > MEMBERS_MAX) {
      throw new IllegalArgumentException("a group has at most " + MEMBERS_MAX + " members");
    }
    for (int i = 0; i < members.size(); i++) {
      if (indexOf(members, members.get(i).id()) != i) {
        throw new IllegalArgumentException("the view lists " + members.get(i).id() + " twice");
      }
    }
  }

  /** A group that starts, or starts again, with these members. */
  public static View of(long version, List<String> ids) {
    return new View(version, ids.stream().map(id -> new Entry(id, false)).toList());
  }

  public boolean lists(String id) {
    return indexOf(members, id) >= 0;
  }

  public boolean isAlive(String id) {
    int index = indexOf(members, id);
    return index >= 0 && !members.get(index).dead();
  }

  public List<String> alive() {
    return members.stream().filter(entry -> !entry.dead()).map(Entry::id).toList();
  }

  /** The next live member after a listed one, which is itself if it is alone. */
  public String downstreamOf(String id) {
    return nearestAlive(id, 1);
  }

  public String upstreamOf(String id) {
    return nearestAlive(id, -1);
  }

  /** Who acknowledges a listed member's messages: itself while it lives, then its heir. */
  public String ownerOf(String id) {
    return isAlive(id) ? id : downstreamOf(id);
  }

  public Differences differencesFrom(Collection<String> expected) {
    return new Differences(
        expected.stream().filter(id -> !isAlive(id)).distinct().toList(),
        alive().stream().filter(id -> !expected.contains(id)).toList());
  }

  /** Marks a member dead, if it is listed. */
  public View withDead(String id) {
    if (!isAlive(id)) {
      return this;
    }
    List<Entry> next = new ArrayList<>(members);
    next.set(positionOf(id), new Entry(id, true));
    return new View(version, next);
  }

  public View forgotten() {
    return new View(version, List.of());
  }

  View withNewcomer(String newcomer, String sponsor) {
    List<Entry> next = new ArrayList<>(members);
    next.add(positionOf(sponsor) + 1, new Entry(newcomer, false));
    return new View(version, next);
  }

  View without(String id) {
    List<Entry> next = new ArrayList<>(members);
    next.remove(positionOf(id));
    return new View(version, next);
  }

  private String nearestAlive(String id, int direction) {
    int start = positionOf(id);
    for (int distance = 1; distance <= members.size(); distance++) {
      Entry entry = members.get(Math.floorMod(start + direction * distance, members.size()));
      if (!entry.dead()) {
        return entry.id();
      }
    }
    throw new IllegalStateException("no member is alive");
  }

  private int positionOf(String id) {
    int index = indexOf(members, id);
    if (index < 0) {
      throw new IllegalArgumentException("the view does not list " + id);
    }
    return index;
  }

  private static int indexOf(List<Entry> members, String id) {
    for (int i = 0; i < members.size(); i++) {
      if (members.get(i).id().equals(id)) {
        return i;
      }
    }
    return -1;
  }
}
