package dev.warren.internal.multicast;

import org.jspecify.annotations.Nullable;

/** Where a group's view is agreed. Calls return at once; their answers are later inputs. */
public interface ViewStore {
  /**
   * A peer has shown that there is a view of this version. Hand it, or a newer one, to {@link
   * Member#viewChanged}. A driver that passes on every change unasked has nothing to do here.
   */
  void read(long versionAtLeast);

  /**
   * Stores the members of {@code wanted} under a new version, if the stored view still has {@code
   * wanted}'s version. No members means no group. Answer exactly once, with {@link
   * Member#changeDecided} or {@link Member#changeFailed}. A member has one change under way at
   * most.
   *
   * @param author must be alive in the stored view; null when the group is being founded
   */
  void compareAndSet(View wanted, @Nullable String author);
}
