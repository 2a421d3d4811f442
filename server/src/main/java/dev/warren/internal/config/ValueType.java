package dev.warren.internal.config;

import dev.warren.internal.common.UserText;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * How the text of one value is read.
 *
 * @param description completes "expected ..." and stands in the reference
 * @param reader takes the text and the folder that paths start from; gives nothing, or throws
 *     {@link BadValue} with a better reason, if the text is not of this type
 */
record ValueType<T>(String description, BiFunction<String, Path, Optional<T>> reader) {
  static <T> ValueType<T> of(String description, Function<String, Optional<T>> reader) {
    return new ValueType<>(description, (text, folder) -> reader.apply(text));
  }

  ValueType<T> where(String narrower, Predicate<T> holds) {
    return new ValueType<>(narrower, (text, folder) -> reader.apply(text, folder).filter(holds));
  }

  T read(String text, Path folder, boolean secret) {
    String found = secret ? "" : ", not " + UserText.quote(text);
    return reader
        .apply(text, folder)
        .orElseThrow(() -> new BadValue("expected " + description + found));
  }
}
