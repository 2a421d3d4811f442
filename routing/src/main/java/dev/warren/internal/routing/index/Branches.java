package dev.warren.internal.routing.index;

import dev.warren.internal.routing.support.Field;
import dev.warren.model.FieldTable;
import dev.warren.model.Message;
import org.jspecify.annotations.Nullable;

/** The ways out of a {@link TermNode}, by field. */
final class Branches {
  /** With more header names than this, it is cheaper to go through the message's headers. */
  private static final int HEADER_LOOKUPS_MAX = 8;

  private final Chain<FieldBranch> headers = new Chain<>();
  private final Chain<FieldBranch> others = new Chain<>();
  private final ShrinkingMap<String, FieldBranch> headersByName = new ShrinkingMap<>();
  private final ShrinkingMap<Field, FieldBranch> othersByField = new ShrinkingMap<>();

  boolean isEmpty() {
    return headers.first() == null && others.first() == null;
  }

  @Nullable FieldBranch get(Field field) {
    return field instanceof Field.Header
        ? headersByName.get(field.name())
        : othersByField.get(field);
  }

  FieldBranch getOrCreate(Field field) {
    FieldBranch branch = get(field);
    if (branch == null) {
      branch = new FieldBranch(field);
      if (field instanceof Field.Header) {
        headersByName.put(field.name(), branch);
        headers.link(branch);
      } else {
        othersByField.put(field, branch);
        others.link(branch);
      }
    }
    return branch;
  }

  void remove(FieldBranch branch) {
    if (branch.field instanceof Field.Header) {
      headersByName.remove(branch.field.name());
      headers.unlink(branch);
    } else {
      othersByField.remove(branch.field);
      others.unlink(branch);
    }
  }

  void search(Message message, TermSearch search, boolean proven) {
    if (headersByName.size() <= HEADER_LOOKUPS_MAX) {
      searchEach(headers, message, search, proven);
    } else {
      FieldTable table = message.headers();
      for (int i = 0; i < table.size(); i++) {
        FieldBranch branch = headersByName.get(table.nameAt(i));
        if (branch != null) {
          branch.search(table.valueAt(i), search, proven);
        }
      }
    }
    searchEach(others, message, search, proven);
  }

  private static void searchEach(
      Chain<FieldBranch> branches, Message message, TermSearch search, boolean proven) {
    for (FieldBranch branch = branches.first(); branch != null; branch = branch.next()) {
      branch.search(branch.field.read(message), search, proven);
    }
  }
}
