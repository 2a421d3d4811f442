package dev.warren.internal.flags;

import dev.warren.internal.common.UserText;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Enum constants as users read and write them. */
public final class Words {
  private Words() {}

  public static String of(@Nullable Enum<?> constant) {
    return constant == null ? "" : constant.name().toLowerCase(Locale.ROOT);
  }

  public static <E extends Enum<E>> E parse(Class<E> type, String what, String word) {
    List<E> all = List.of(type.getEnumConstants());
    return all.stream()
        .filter(constant -> of(constant).equals(word))
        .findFirst()
        .orElseThrow(
            () ->
                Refuse.invalid(
                    "%s is not a %s; use one of %s",
                    UserText.quote(word),
                    what,
                    all.stream().map(Words::of).collect(Collectors.joining(", "))));
  }
}
