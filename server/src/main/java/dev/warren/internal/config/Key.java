package dev.warren.internal.config;

import java.math.BigInteger;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A configuration key that takes effect. In its name, {@code N} stands for a position in a list and
 * {@code NAME} for a name of the user's choice.
 *
 * @param <T> what {@link Configuration#get} gives for it
 */
public final class Key<T> {
  /** Between the parts of a slot, for a key with more than one N or NAME. */
  static final String SLOT_SEPARATOR = "\n";

  static final Comparator<String> NUMBERS_FIRST =
      Comparator.comparing((String slot) -> !isNumber(slot))
          .thenComparing(slot -> isNumber(slot) ? new BigInteger(slot) : BigInteger.ZERO)
          .thenComparing(Comparator.naturalOrder());

  private final Declaration declaration;
  private final ValueType<?> type;
  private final String defaultText;
  private final Function<Map<String, Object>, T> assembler;
  private final Pattern spellings;

  private Key(
      Declaration declaration,
      ValueType<?> type,
      String defaultText,
      Function<Map<String, Object>, T> assembler) {
    this.declaration = declaration;
    this.type = type;
    this.defaultText = defaultText;
    this.assembler = assembler;
    this.spellings =
        Pattern.compile(
            String.join("|", declaration.names)
                .replace(".", "\\.")
                .replaceAll("\\bN\\b", "([^.]+)")
                .replace("NAME", "(.+)"));
  }

  public String name() {
    return declaration.names.get(0);
  }

  /** Whether a key as written in a file sets this one. */
  public boolean matches(String written) {
    return spellings.matcher(written).matches();
  }

  List<String> names() {
    return declaration.names;
  }

  String description() {
    return declaration.description;
  }

  boolean isSecret() {
    return declaration.secret;
  }

  ValueType<?> type() {
    return type;
  }

  String defaultText() {
    return defaultText;
  }

  /** What a written key has in the place of N or NAME; empty for a key with one value. */
  String slotOf(String written) {
    Matcher match = spellings.matcher(written);
    return !match.matches()
        ? ""
        : IntStream.rangeClosed(1, match.groupCount())
            .mapToObj(match::group)
            .filter(Objects::nonNull)
            .collect(Collectors.joining(SLOT_SEPARATOR))
            .replace("\\.", ".");
  }

  T assemble(Map<String, Object> valuesBySlot) {
    return assembler.apply(valuesBySlot);
  }

  @Override
  public String toString() {
    return name();
  }

  private static boolean isNumber(String slot) {
    return slot.matches("[0-9]+");
  }

  /** A key being declared. The method that gives its type hands it to the register. */
  static final class Declaration {
    private final Consumer<Key<?>> register;
    private final String description;
    private List<String> names;
    private boolean secret;

    Declaration(Consumer<Key<?>> register, String name, String description) {
      this.register = register;
      this.names = List.of(name);
      this.description = description;
    }

    Declaration alias(String alias) {
      names = Stream.concat(names.stream(), Stream.of(alias)).toList();
      return this;
    }

    Declaration secret() {
      secret = true;
      return this;
    }

    <V> Key<V> value(ValueType<V> type, String defaultValue) {
      return computed(
          type,
          "`" + defaultValue + "`",
          () -> type.read(defaultValue, Origin.CODE.folder(), false));
    }

    <V> Key<V> computed(ValueType<V> type, String defaultText, Supplier<V> defaultValue) {
      return declare(
          type, defaultText, all -> all.values().stream().findAny().orElseGet(defaultValue));
    }

    <V> Key<Optional<V>> optional(ValueType<V> type) {
      return declare(type, "", all -> all.values().stream().findAny());
    }

    <V> Key<List<V>> list(ValueType<V> type) {
      return declare(type, "", all -> List.copyOf(all.values()));
    }

    <V> Key<Map<String, V>> map(ValueType<V> type) {
      return declare(type, "", Collections::unmodifiableMap);
    }

    @SuppressWarnings("unchecked") // Each value was read by this key's own type.
    private <V, R> Key<R> declare(
        ValueType<V> type, String defaultText, Function<Map<String, V>, R> assembler) {
      Key<R> key =
          new Key<>(
              this,
              type,
              defaultText,
              values -> {
                Map<String, V> ordered = new TreeMap<>(NUMBERS_FIRST);
                ordered.putAll((Map<String, V>) values);
                return assembler.apply(ordered);
              });
      register.accept(key);
      return key;
    }
  }
}
