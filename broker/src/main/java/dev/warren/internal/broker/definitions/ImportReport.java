package dev.warren.internal.broker.definitions;

import dev.warren.internal.common.UserText;
import dev.warren.internal.topology.ItemKind;
import java.util.List;
import java.util.Map;

/**
 * What an import did; after a dry run or a refusal, what it would have done. Each list names at
 * most {@link #NOTES_MAX} items, and the counts cover them all.
 *
 * @param index the log index of the change, or else of the state that the files were checked
 *     against
 * @param applied false after a dry run or a refusal
 * @param counts for each kind that the files hold, in the order of {@link ItemKind}
 * @param faults what is invalid, or unsupported and not skipped
 */
public record ImportReport(
    long index,
    boolean applied,
    Map<ItemKind, Counts> counts,
    List<Note> faults,
    List<Note> conflicts,
    List<Note> skipped,
    List<String> warnings) {
  public static final int NOTES_MAX = 1_000;

  /** What became of the items of one kind. */
  public record Counts(
      int created, int updated, int unchanged, int conflicting, int skipped, int faulty) {
    public static final Counts NONE = new Counts(0, 0, 0, 0, 0, 0);

    Counts plus(Counts other) {
      return new Counts(
          created + other.created,
          updated + other.updated,
          unchanged + other.unchanged,
          conflicting + other.conflicting,
          skipped + other.skipped,
          faulty + other.faulty);
    }

    @Override
    public String toString() {
      return "%s created, %s updated, %s unchanged, %s in conflict, %s skipped"
          .formatted(created, updated, unchanged, conflicting, skipped);
    }
  }

  /**
   * Something to say about one place in a file.
   *
   * @param path such as {@code bindings[3]}, counted from 0; empty for the file as a whole
   */
  public record Note(String file, int line, String path, String message) {
    @Override
    public String toString() {
      return UserText.escape(file)
          + ": line "
          + line
          + (path.isEmpty() ? "" : ", " + path)
          + ": "
          + message;
    }
  }

  public Counts total() {
    return counts.values().stream().reduce(Counts.NONE, Counts::plus);
  }
}
