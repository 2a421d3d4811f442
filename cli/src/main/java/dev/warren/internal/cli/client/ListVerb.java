package dev.warren.internal.cli.client;

import dev.warren.admin.v1.ListOptions;
import dev.warren.admin.v1.PageInfo;
import java.util.List;
import java.util.function.Function;
import picocli.CommandLine.Option;

/** A verb that reads a listing. */
public abstract class ListVerb extends ClientVerb {
  @Option(
      names = "--local",
      order = 50,
      description = "Read what the node has, which may be stale. Works without a majority.")
  private boolean local;

  /** Every item of a listing. A page is fetched when its items are needed. */
  protected final <R, T> Iterable<T> pages(
      Function<ListOptions, R> fetch, Function<R, PageInfo> page, Function<R, List<T>> items) {
    return () -> new Pages<>(local, fetch, page, items);
  }

  protected final boolean isLocal() {
    return local;
  }
}
