package dev.warren.internal.broker;

import dev.warren.internal.broker.access.AccessControl;
import dev.warren.internal.store.MetadataStore;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Opens watches on the topology. */
public final class Changes {
  private final MetadataStore store;
  private final Requests requests;
  private final AccessControl access;

  Changes(MetadataStore store, Requests requests, AccessControl access) {
    this.store = store;
    this.requests = requests;
    this.access = access;
  }

  /**
   * Fails with {@code HISTORY_GONE} if the changes after the index are no longer kept.
   *
   * @param afterIndex empty to follow what comes after every write acknowledged so far
   * @param vhost null for all that the caller may see, with users and global parameters
   * @param onMore called on the store's apply thread, which it must not block, when there may be
   *     more to poll; it can be called before the future completes
   */
  public CompletableFuture<TopologyWatch> watch(
      Call call, OptionalLong afterIndex, @Nullable String vhost, Runnable onMore) {
    return requests.read(
        "watch",
        call,
        // This node may only be behind, so an index that it has not reached is checked with the
        // leader.
        afterIndex.isPresent() && afterIndex.getAsLong() <= store.localView().index(),
        request -> {
          request.lookInto(vhost);
          long start = afterIndex.orElse(request.index());
          if (start > request.index()) {
            throw new WarrenException(
                ErrorCode.INVALID_ARGUMENT,
                "the log ends at index "
                    + request.index()
                    + ", so nothing can be resumed after "
                    + start);
          }
          return new TopologyWatch(
              store.watch(start, onMore), start, vhost, () -> access.guard(call.caller()), onMore);
        });
  }
}
