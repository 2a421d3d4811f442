package dev.warren.internal.broker;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.proto.topology.StoredBinding;
import dev.warren.internal.topology.Items;
import dev.warren.internal.topology.Key;
import dev.warren.internal.topology.Rows;
import dev.warren.internal.topology.TopologyCodec;
import dev.warren.internal.topology.Vhost;
import dev.warren.model.Binding;
import dev.warren.types.v1.Fields;
import java.util.Base64;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Cuts one page out of the state that a request reads. */
final class Pager {
  private static final String TOKEN_VERSION = "1.";

  private final Request request;
  private final PageRequest page;

  Pager(Request request, PageRequest page) {
    this.request = request;
    this.page = page;
  }

  <T> Page<T> of(Rows<T> rows) {
    return of(rows, row -> true);
  }

  <T> Page<T> of(Rows<T> rows, Predicate<T> wanted) {
    return cut(remaining(rows).stream().filter(wanted), row -> token(rows.keyOf(row)));
  }

  /** Of rows keyed by vhost first: those of one vhost, or of every vhost that is visible. */
  <T> Page<T> inVhosts(Rows<T> rows, @Nullable String vhost, Predicate<String> visible) {
    Rows<T> remaining = remaining(rows);
    return cut(
        vhosts(vhost, page.token().isEmpty() ? "" : key().first(), visible)
            .flatMap(name -> remaining.under(name).stream()),
        row -> token(rows.keyOf(row)));
  }

  /** Takes each vhost's bindings that follow a binding, or all of them for null. */
  Page<Binding> bindings(
      @Nullable String vhost, BiFunction<String, @Nullable Binding, Stream<Binding>> following) {
    Binding last = page.token().isEmpty() ? null : binding();
    return cut(
        vhosts(vhost, last == null ? "" : last.vhost(), request.guard()::sees)
            .flatMap(
                name ->
                    following.apply(name, last != null && last.vhost().equals(name) ? last : null)),
        binding -> token(Items.of(binding, "").getBinding().toByteArray()));
  }

  private Stream<String> vhosts(@Nullable String only, String from, Predicate<String> visible) {
    Rows<Vhost> all = request.topology().vhosts();
    Stream<String> names =
        only != null
            ? Stream.of(only).filter(name -> name.compareTo(from) >= 0)
            : Stream.concat(all.under(from).stream(), all.after(Key.of(from)).stream())
                .map(Vhost::name);
    return names.filter(visible);
  }

  private <T> Rows<T> remaining(Rows<T> rows) {
    return page.token().isEmpty() ? rows : rows.after(key());
  }

  private <T> Page<T> cut(Stream<T> rows, Function<T, String> tokenOf) {
    List<T> found = rows.limit(page.size() + 1L).toList();
    boolean more = found.size() > page.size();
    return new Page<>(
        more ? found.subList(0, page.size()) : found,
        more,
        request.index(),
        position -> tokenOf.apply(found.get(position)));
  }

  private static String token(Key key) {
    Fields.Array.Builder parts = Fields.Array.newBuilder();
    for (String part : List.of(key.first(), key.second(), key.third())) {
      parts.addValuesBuilder().setText(part);
    }
    return token(parts.build().toByteArray());
  }

  private static String token(byte[] bytes) {
    return TOKEN_VERSION + Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }

  private Key key() {
    try {
      Fields.Array parts = Fields.Array.parseFrom(tokenBytes());
      if (parts.getValuesCount() != 3) {
        throw Page.badToken();
      }
      return new Key(
          parts.getValues(0).getText(), parts.getValues(1).getText(), parts.getValues(2).getText());
    } catch (InvalidProtocolBufferException e) {
      throw Page.badToken();
    }
  }

  private Binding binding() {
    try {
      return TopologyCodec.binding(StoredBinding.parseFrom(tokenBytes()));
    } catch (InvalidProtocolBufferException e) {
      throw Page.badToken();
    }
  }

  private byte[] tokenBytes() {
    if (!page.token().startsWith(TOKEN_VERSION)) {
      throw Page.badToken();
    }
    try {
      return Base64.getUrlDecoder().decode(page.token().substring(TOKEN_VERSION.length()));
    } catch (IllegalArgumentException e) {
      throw Page.badToken();
    }
  }
}
