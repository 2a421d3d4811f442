package dev.warren.internal.store.state;

import dev.warren.internal.proto.store.LogProtos.RetryRecord;
import dev.warren.internal.store.StoreView;
import java.util.List;

/** All the replicated state at one log entry. Immutable, so it can be saved in the background. */
public record Image(
    long term, StoreView view, long commandCount, long timeMillis, List<RetryRecord> retries) {
  public long index() {
    return view.index();
  }
}
