package dev.warren.internal.routing.index;

import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.routing.Matches;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One message's descent through a {@link TermIndex}. */
final class TermSearch {
  private final Function<FieldValue, Object> keys;
  private final Message message;
  private final Matches matches;
  private @Nullable Predicate<Message> firstRepeated;
  private @Nullable Set<Predicate<Message>> otherRepeated;

  TermSearch(Function<FieldValue, Object> keys, Message message, Matches matches) {
    this.keys = keys;
    this.message = message;
    this.matches = matches;
  }

  Object keyOf(FieldValue value) {
    return keys.apply(value);
  }

  /**
   * Reports the matches at and below a node.
   *
   * @param proven false if the message only may meet the terms on the way here
   */
  void visit(@Nullable TermNode node, boolean proven) {
    if (node == null) {
      return;
    }
    for (Posting posting = node.first(); posting != null; posting = posting.next()) {
      if (holds(posting.equalities)) {
        consider(posting, proven && posting.sufficient);
      }
    }
    Branches branches = node.branches();
    if (branches != null) {
      branches.search(message, this, proven);
    }
  }

  private boolean holds(List<Term.Equal> equalities) {
    for (int i = 0; i < equalities.size(); i++) {
      FieldValue value = equalities.get(i).field().read(message);
      if (value == null || !equalities.get(i).key().equals(keyOf(value))) {
        return false;
      }
    }
    return true;
  }

  private void consider(Posting posting, boolean certain) {
    TermIndex.Edit edit = posting.edit;
    if (certain && edit == null) {
      matches.add(posting.binding);
    } else if ((!posting.repeated || isFirstSight(posting.test))
        && (certain || posting.test.test(message))) {
      if (edit == null) {
        matches.add(posting.binding);
      } else {
        matches.addEdited(posting.binding, edit.name(), edit.apply(message));
      }
    }
  }

  // Evaluating a long OR once for each of its terms would be quadratic.
  private boolean isFirstSight(Predicate<Message> test) {
    if (firstRepeated == null) {
      firstRepeated = test;
      return true;
    } else if (otherRepeated == null) {
      otherRepeated = Collections.newSetFromMap(new IdentityHashMap<>());
      otherRepeated.add(firstRepeated);
    }
    return otherRepeated.add(test);
  }
}
