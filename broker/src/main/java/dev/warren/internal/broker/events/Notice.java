package dev.warren.internal.broker.events;

import dev.warren.model.FieldTable;
import java.nio.ByteBuffer;

/** A message that the node itself publishes. */
interface Notice {
  String key();

  FieldTable properties(long atMillis);

  ByteBuffer body();
}
