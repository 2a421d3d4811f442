package dev.warren.internal.admin.http;

import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.Page;
import dev.warren.internal.broker.PageRequest;
import dev.warren.internal.broker.validation.BoundedPattern;
import dev.warren.internal.common.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads listings, and answers with them as RabbitMQ's query parameters ask. */
public final class Listings {
  static final int PAGE_SIZE_MAX = 500;
  static final int PATTERN_CHARS_MAX = 1024;

  /** For a filter over all the names; each name has a bound of its own too. */
  static final Duration FILTER_TIME_MAX = Duration.ofSeconds(2);

  private static final int PAGE_SIZE_DEFAULT = 100;

  /** What an item takes beside the topology, which it mostly points into, while it is sorted. */
  static final int ITEM_BYTES = 128;

  /** One of the broker's listings. */
  public interface Source<T> extends BiFunction<Call, PageRequest, CompletableFuture<Page<T>>> {}

  /** What an item looks like as JSON. */
  public interface Shape<T> extends Function<T, Map<String, @Nullable Object>> {
    /** Filters and orders ask this of every item, so a long listing makes it cheap. */
    default @Nullable Object field(T item, String path) {
      return Columns.valueAt(apply(item), path);
    }
  }

  private Listings() {}

  /** Every page of a listing. */
  public static <T> CompletableFuture<List<T>> all(ApiRequest request, Source<T> source) {
    return collect(request, source, "", new ArrayList<>());
  }

  private static <T> CompletableFuture<List<T>> collect(
      ApiRequest request, Source<T> source, String token, List<T> found) {
    return request.then(
        source
            .apply(request.call(), new PageRequest(PageRequest.SIZE_MAX, token, request.isLocal()))
            .thenApply(
                page -> {
                  found.addAll(request.claim().holding(page, ITEM_BYTES).items());
                  return page.nextToken();
                }),
        next ->
            next.isEmpty()
                ? CompletableFuture.completedFuture(found)
                : collect(request, source, next, found));
  }

  public static <T> CompletableFuture<Reply> list(
      ApiRequest request, Source<T> source, Shape<T> shape) {
    return request.then(all(request, source), items -> reply(request, items, shape));
  }

  /** The first item that is wanted, or 404. */
  static <T> CompletableFuture<Reply> find(
      ApiRequest request, Source<T> source, Predicate<T> wanted, Shape<T> shape) {
    return request.map(
        all(request, source), items -> one(request, shape.apply(first(items, wanted))));
  }

  static <T> T first(List<T> items, Predicate<T> wanted) {
    return items.stream().filter(wanted).findFirst().orElseThrow(HttpRefusal::notFound);
  }

  static Reply one(ApiRequest request, Map<String, @Nullable Object> row) {
    return Reply.json(Columns.of(request).select(row));
  }

  public static <T> CompletableFuture<Reply> reply(
      ApiRequest request, List<T> items, Shape<T> shape) {
    return reply(request, items, shape, CompletableFuture::completedFuture);
  }

  /** Fills in what is costly only for the page, unless the order depends on it. */
  static <T> CompletableFuture<Reply> reply(
      ApiRequest request,
      List<T> items,
      Shape<T> shape,
      Function<List<T>, CompletableFuture<List<T>>> fill) {
    List<T> wanted = filtered(request, items, shape);
    String sort = request.query("sort").orElse("");
    if (!sort.isEmpty() && !wanted.isEmpty() && shape.field(wanted.get(0), sort) == null) {
      return request.then(
          fill.apply(wanted),
          filled ->
              page(
                  request,
                  items.size(),
                  sorted(request, filled, shape),
                  shape,
                  CompletableFuture::completedFuture));
    }
    return page(request, items.size(), sorted(request, wanted, shape), shape, fill);
  }

  private static <T> List<T> filtered(ApiRequest request, List<T> items, Shape<T> shape) {
    String name = request.query("name").orElse("");
    if (name.isEmpty()) {
      return items;
    } else if (name.length() > PATTERN_CHARS_MAX) {
      throw HttpRefusal.badRequest(
          "the name filter is longer than " + PATTERN_CHARS_MAX + " characters");
    }
    boolean isRegex = request.queryFlag("use_regex");
    if (isRegex) {
      // So that a refusal quotes the expression as it was written.
      BoundedPattern.compile(name);
    }
    String lower = name.toLowerCase(Locale.ROOT);
    Predicate<String> test =
        isRegex
            ? BoundedPattern.compile("(?i)" + name)::isFoundIn
            : text -> text.toLowerCase(Locale.ROOT).contains(lower);
    Deadline deadline = Deadline.after(FILTER_TIME_MAX);
    List<T> found = new ArrayList<>();
    for (T item : items) {
      if (isRegex && deadline.remaining().isZero()) {
        throw HttpRefusal.badRequest(
            "the name filter takes longer than "
                + FILTER_TIME_MAX.toSeconds()
                + " s on these names; use a simpler one");
      } else if (shape.field(item, "name") instanceof String text && test.test(text)) {
        found.add(item);
      }
    }
    return found;
  }

  private static <T> List<T> sorted(ApiRequest request, List<T> items, Shape<T> shape) {
    record Keyed<T>(@Nullable Object key, T item) {}
    List<T> ordered = new ArrayList<>(items);
    request
        .query("sort")
        .filter(sort -> !sort.isEmpty())
        .ifPresent(
            sort -> {
              ordered.clear();
              items.stream()
                  .map(item -> new Keyed<>(shape.field(item, sort), item))
                  .sorted((one, other) -> compare(one.key(), other.key()))
                  .forEachOrdered(keyed -> ordered.add(keyed.item()));
            });
    if (request.queryFlag("sort_reverse")) {
      Collections.reverse(ordered);
    }
    return ordered;
  }

  /** What is absent comes first, then numbers, then all else by its text. */
  private static int compare(@Nullable Object one, @Nullable Object other) {
    if (one == null || other == null) {
      return Boolean.compare(one != null, other != null);
    } else if (one instanceof Number first && other instanceof Number second) {
      return Double.compare(first.doubleValue(), second.doubleValue());
    }
    int kinds = Boolean.compare(other instanceof Number, one instanceof Number);
    return kinds != 0 ? kinds : one.toString().compareTo(other.toString());
  }

  private static <T> CompletableFuture<Reply> page(
      ApiRequest request,
      int total,
      List<T> items,
      Shape<T> shape,
      Function<List<T>, CompletableFuture<List<T>>> fill) {
    Columns columns = Columns.of(request);
    Function<T, Object> row = item -> columns.select(shape.apply(item));
    if (request.query("page").isEmpty()) {
      return request.map(fill.apply(items), filled -> new LongJson().array(filled, row).reply());
    }
    int page = paging(request, "page", Integer.MAX_VALUE, 1);
    int size = paging(request, "page_size", PAGE_SIZE_MAX, PAGE_SIZE_DEFAULT);
    int pages = (items.size() + size - 1) / size;
    if (page > Math.max(1, pages)) {
      throw new HttpRefusal(
          400,
          "page_out_of_range",
          "Page out of range, page: %d page size: %d, len: %d".formatted(page, size, items.size()));
    }
    return request.map(
        fill.apply(items.subList((page - 1) * size, Math.min(items.size(), page * size))),
        filled ->
            new LongJson()
                .objectUpTo(
                    Json.object(
                        "filtered_count",
                        items.size(),
                        "item_count",
                        filled.size(),
                        "page",
                        page,
                        "page_count",
                        pages,
                        "page_size",
                        size,
                        "total_count",
                        total),
                    "items")
                .array(filled, row)
                .raw("}")
                .reply());
  }

  private static int paging(ApiRequest request, String name, int max, int otherwise) {
    try {
      return request.queryNumber(name, 1, max, otherwise);
    } catch (HttpRefusal wrong) {
      throw new HttpRefusal(400, "invalid_pagination_parameters", wrong.getMessage());
    }
  }
}
