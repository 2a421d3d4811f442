package dev.warren.internal.broker.definitions;

import org.jspecify.annotations.Nullable;

/**
 * Where an item begins.
 *
 * @param part null for the file as a whole
 * @param position in the part's list, from 0
 */
record Place(String file, int line, @Nullable Part part, int position) {
  ImportReport.Note note(String message) {
    return new ImportReport.Note(
        file, line, part == null ? "" : part.key() + "[" + position + "]", message);
  }
}
