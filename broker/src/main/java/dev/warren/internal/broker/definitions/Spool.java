package dev.warren.internal.broker.definitions;

import com.google.protobuf.ByteString;
import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.topology.ItemKind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** An import's items, encoded as they arrive and ordered by kind, with the place of each. */
final class Spool {
  private static final int BUFFER_BYTES = 4096;

  private record Run(ByteString.Output items, List<Place> places) {}

  private final Map<ItemKind, Run> runs = new EnumMap<>(ItemKind.class);
  private long bytes;

  void add(StoredItem item, Place place) {
    Run run =
        runs.computeIfAbsent(
            ItemKind.of(item),
            kind -> new Run(ByteString.newOutput(BUFFER_BYTES), new ArrayList<>()));
    int before = run.items().size();
    try {
      item.writeDelimitedTo(run.items());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    bytes += run.items().size() - before;
    run.places().add(place);
  }

  long bytes() {
    return bytes;
  }

  ByteString items() {
    return ByteString.copyFrom(
        runs.values().stream().map(run -> run.items().toByteString()).toList());
  }

  /** The places in the order of {@link #items}. */
  List<Place> places() {
    return runs.values().stream().flatMap(run -> run.places().stream()).toList();
  }
}
