package dev.warren.internal.flags;

import dev.warren.internal.common.UserText;
import dev.warren.internal.store.StoreView;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the first few things that use a feature. */
final class Users {
  static final int NAMED_MAX = 10;
  private static final String MORE = "and more";

  private Users() {}

  /** In the replicated state. Takes time in proportion to its size. */
  static List<String> stored(@Nullable Definition feature, StoreView view) {
    return feature == null ? List.of() : first(feature.storedUsers().apply(view));
  }

  /** On this node alone. Runs a plugin's code; if that fails, the feature counts as used. */
  static List<String> local(Switchboard board, String id, String node) {
    Definition feature = board.registry().catalogue().get(id);
    if (feature == null) {
      return List.of();
    }
    try {
      return first(
          Stream.concat(
                  board.localUsers(id),
                  feature.feature().usedBy().stream()
                      .flatMap(users -> users.get().stream())
                      .map(UserText::quote))
              .map(user -> user + " on " + node));
    } catch (RuntimeException | LinkageError | AssertionError e) {
      return List.of(
          "perhaps something on "
              + node
              + ", where the check failed with "
              + UserText.quote(e.toString()));
    }
  }

  /** Both, as this node sees them. */
  static List<String> here(Switchboard board, String id, StoreView view, String node) {
    Definition feature = board.registry().catalogue().get(id);
    return first(Stream.concat(stored(feature, view).stream(), local(board, id, node).stream()));
  }

  static List<String> first(Stream<String> users) {
    List<String> found = users.limit(NAMED_MAX + 1).toList();
    return found.size() <= NAMED_MAX
        ? found
        : Stream.concat(found.stream().limit(NAMED_MAX), Stream.of(MORE)).toList();
  }
}
