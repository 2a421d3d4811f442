package dev.warren.internal.queues;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The publications that a queue has taken from senders who may send them again, so that each is
 * taken once, and in order.
 */
public final class Ledger {
  /** A sender is one run of one node. */
  private static final int SENDERS_MAX = 256;

  /** What to do with a publication. */
  public enum Verdict {
    NEW,
    REPEATED,
    /** An earlier one has not arrived. */
    EARLY
  }

  /** A publication that was taken, and the positions of its messages that were refused. */
  public record Line(Publication.Stamp stamp, BitSet refused) {}

  private static final class Account {
    final TreeMap<Long, BitSet> refusals = new TreeMap<>();
    long last;
  }

  private final Map<Long, Account> accounts = new LinkedHashMap<>();

  public Verdict judge(Publication.Stamp stamp) {
    Account account = accounts.get(stamp.sender());
    long last = account == null ? 0 : account.last;
    if (stamp.number() <= last) {
      return Verdict.REPEATED;
    }
    return stamp.number() == last + 1 || stamp.number() == stamp.firstUnanswered()
        ? Verdict.NEW
        : Verdict.EARLY;
  }

  /** What a repeated publication was answered. */
  public BitSet refusedOf(Publication.Stamp stamp) {
    return requireNonNull(accounts.get(stamp.sender()))
        .refusals
        .getOrDefault(stamp.number(), new BitSet(0));
  }

  public void record(Line line) {
    Publication.Stamp stamp = line.stamp();
    Account account = Objects.requireNonNullElseGet(accounts.remove(stamp.sender()), Account::new);
    accounts.put(stamp.sender(), account);
    account.last = Math.max(account.last, stamp.number());
    account.refusals.headMap(stamp.firstUnanswered()).clear();
    if (!line.refused().isEmpty()) {
      account.refusals.put(stamp.number(), line.refused());
    }
    if (accounts.size() > SENDERS_MAX) {
      accounts.remove(accounts.keySet().iterator().next());
    }
  }

  /** Lines from which {@link #record} builds the same ledger. */
  public List<Line> lines() {
    List<Line> lines = new ArrayList<>();
    accounts.forEach(
        (sender, account) -> {
          account.refusals.forEach(
              (number, refused) ->
                  lines.add(new Line(new Publication.Stamp(sender, number, 0), refused)));
          lines.add(new Line(new Publication.Stamp(sender, account.last, 0), new BitSet(0)));
        });
    return lines;
  }
}
