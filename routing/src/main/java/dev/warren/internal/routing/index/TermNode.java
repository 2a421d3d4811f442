package dev.warren.internal.routing.index;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** The bindings that share the terms on the way here, and the further terms that divide them. */
final class TermNode extends Chain<Posting> {
  private final @Nullable TermNode parent;
  private final @Nullable Term term;
  private volatile @Nullable Branches branches;

  TermNode(@Nullable TermNode parent, @Nullable Term term) {
    this.parent = parent;
    this.term = term;
  }

  @Nullable Branches branches() {
    return branches;
  }

  boolean isVacant() {
    return first() == null && branches == null;
  }

  /** The node that the term leads to, made if it is missing. */
  TermNode child(Term next) {
    Branches current = branches;
    if (current == null) {
      current = new Branches();
      branches = current;
    }
    FieldBranch branch = current.getOrCreate(next.field());
    TermNode child = branch.get(next);
    if (child == null) {
      child = new TermNode(this, next);
      branch.set(next, child);
    }
    return child;
  }

  /** Takes this node out of the tree if it is empty, and so on upwards. */
  void prune() {
    if (parent != null && term != null && isVacant()) {
      parent.drop(term);
      parent.prune();
    }
  }

  private void drop(Term childTerm) {
    Branches current = requireNonNull(branches);
    FieldBranch branch = requireNonNull(current.get(childTerm.field()));
    branch.set(childTerm, null);
    if (branch.isEmpty()) {
      current.remove(branch);
    }
    if (current.isEmpty()) {
      branches = null;
    }
  }
}
