package dev.warren.internal.multicast;

import java.util.List;
import java.util.Map;

/**
 * Hears what happens in a group, on the member's thread. It may call the member's operations but
 * not its inputs: it stops with {@link Member#leave} and gives way with {@link Member#handOver}. If
 * it throws, the exception reaches the driver, which must discard the member.
 */
public interface Listener<P> {
  /**
   * The first call, unless joining fails.
   *
   * @param startsAfter each listed member, this one and the dead included, in ring order, with the
   *     number after which its messages will be heard
   */
  void joined(Map<String, Long> startsAfter);

  /**
   * Whatever this member broadcasts from this call on reaches those born, if they stay. A death is
   * told when the member is erased, which is after its last message. Deaths come first: a newcomer
   * that was dropped before it knew that it was listed may try again, and be in both lists.
   */
  void membersChanged(List<String> births, List<String> deaths);

  /** The next message of a sender, which may be this member. Numbers count from 1. */
  void message(String sender, long number, P payload);

  /** Every member has this member's broadcasts up to this number. */
  default void confirmed(long number) {}

  /** The window was full and has room again. */
  default void resumed() {}

  /** The last call. Unconfirmed broadcasts may or may not reach those who stay. */
  void terminated(Ending ending);
}
