package dev.warren.internal.queues.live;

import dev.warren.internal.queues.Ledger;
import dev.warren.internal.queues.store.EntrySet;
import dev.warren.internal.queues.store.Recovered;

/**
 * All that a queue has, as it passes between its leader's form and a follower's.
 *
 * @param entries each stored, with how often it has come back
 * @param doubtfulUpTo entries up to this one may have been handed out, whatever their counts say
 */
public record Holdings(EntrySet entries, long doubtfulUpTo, Ledger ledger) {
  public static Holdings of(Recovered recovered) {
    var entries = new EntrySet();
    entries.addAll(recovered.entries());
    return new Holdings(entries, recovered.deliveredUpTo(), new Ledger());
  }
}
