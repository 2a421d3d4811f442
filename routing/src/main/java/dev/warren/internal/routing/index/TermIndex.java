package dev.warren.internal.routing.index;

import static java.util.Objects.requireNonNull;

import dev.warren.model.Binding;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.routing.Matches;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The index behind headers and filter exchanges: a tree whose edges are terms. A message follows
 * only the terms that it meets, and is tested against the bindings that it finds on the way.
 *
 * <p>A binding settles at the first vacant node on its path, and never moves. So a rare term costs
 * one node, while bindings that share a common term are told apart by their next one.
 */
public final class TermIndex {
  /** A change to the headers of a binding's copy. See {@link Matches#addEdited}. */
  public interface Edit {
    String name();

    FieldTable apply(Message message);
  }

  /**
   * A term costs many times its text, so a binding with more is tested on every message instead.
   */
  private static final int TERMS_MAX = 4096;

  private final Function<FieldValue, Object> keys;
  private final TermNode root = new TermNode(null, null);
  private final ShrinkingMap<Binding, List<Posting>> postings = new ShrinkingMap<>();

  /** The function gives two values equal keys exactly if they count as equal. */
  public TermIndex(Function<FieldValue, Object> keys) {
    this.keys = keys;
  }

  /**
   * Adds a binding.
   *
   * @param ways every message that passes the test meets at least one of these
   * @param test the binding's whole condition, an object that no other binding has
   */
  public void add(
      Binding binding, List<Conjunction> ways, Predicate<Message> test, @Nullable Edit edit) {
    List<Posting> placed = new ArrayList<>();
    boolean fits = ways.stream().mapToLong(way -> way.terms().size()).sum() <= TERMS_MAX;
    List<Conjunction> indexed = fits ? ways : List.of(Conjunction.UNINDEXED);
    for (Conjunction way : indexed) {
      TermNode node = root;
      List<Term> terms = way.terms();
      int used = 0;
      while (used < terms.size() && (node == root || !node.isVacant())) {
        node = node.child(terms.get(used++));
      }
      Conjunction rest = new Conjunction(terms.subList(used, terms.size()), way.sufficient());
      Posting posting = new Posting(node, rest, binding, test, edit, indexed.size() > 1);
      node.link(posting);
      placed.add(posting);
    }
    postings.put(binding, List.copyOf(placed));
  }

  public void remove(Binding binding) {
    for (Posting posting : requireNonNull(postings.remove(binding))) {
      posting.node.unlink(posting);
      posting.node.prune();
    }
  }

  public void match(Message message, Matches matches) {
    new TermSearch(keys, message, matches).visit(root, true);
  }
}
