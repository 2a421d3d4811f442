package dev.warren.internal.store;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import java.util.Iterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One subject of the replicated state, with its own commands and its own part of a snapshot.
 *
 * @param <S> the subject's state, which is immutable and shares what a command left unchanged
 */
public interface Section<S> {
  /** Names the section in log entries and snapshots, so it never changes. */
  String name();

  S empty();

  /**
   * Decides a committed command, alike on every node and every replay: no clock, randomness, I/O,
   * plugin or hash order. A refusal is a reply. Throwing means a broken invariant, and stops the
   * node.
   */
  Decision<S> apply(S state, ByteString command, ApplyContext context)
      throws InvalidProtocolBufferException;

  /**
   * Why a {@link Condition} on this section does not hold, or null if it does. As pure as apply.
   */
  default @Nullable String objection(S state, ByteString test)
      throws InvalidProtocolBufferException {
    throw new InvalidProtocolBufferException("a condition of no known kind");
  }

  /** Writes the state as records. Called on a background thread. */
  void save(S state, Consumer<ByteString> records);

  /** Rebuilds the state from all the records that {@link #save} wrote, in their order. */
  S load(Iterator<ByteString> records) throws InvalidProtocolBufferException;
}
