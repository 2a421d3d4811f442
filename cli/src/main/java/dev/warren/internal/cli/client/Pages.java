package dev.warren.internal.cli.client;

import dev.warren.admin.v1.ListOptions;
import dev.warren.admin.v1.PageInfo;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;

/** The items of a listing, fetched a page at a time. */
public final class Pages<R, T> implements Iterator<T> {
  private static final int PAGE_ITEMS = 10_000;

  private final ListOptions.Builder options;
  private final Function<ListOptions, R> fetch;
  private final Function<R, PageInfo> page;
  private final Function<R, List<T>> items;
  private Iterator<T> current = Collections.emptyIterator();
  private boolean lastPage;

  public Pages(
      boolean local,
      Function<ListOptions, R> fetch,
      Function<R, PageInfo> page,
      Function<R, List<T>> items) {
    this.options = ListOptions.newBuilder().setLocal(local).setPageSize(PAGE_ITEMS);
    this.fetch = fetch;
    this.page = page;
    this.items = items;
  }

  @Override
  public boolean hasNext() {
    while (!current.hasNext() && !lastPage) {
      R response = fetch.apply(options.build());
      current = items.apply(response).iterator();
      options.setPageToken(page.apply(response).getNextPageToken());
      lastPage = options.getPageToken().isEmpty();
    }
    return current.hasNext();
  }

  @Override
  public T next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return current.next();
  }
}
