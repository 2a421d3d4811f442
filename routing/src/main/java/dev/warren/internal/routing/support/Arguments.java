package dev.warren.internal.routing.support;

import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import org.jspecify.annotations.Nullable;

/** Reads the arguments of exchanges and bindings. */
public final class Arguments {
  private Arguments() {}

  /** The argument's text, or null if it is absent. Any other type is refused. */
  public static @Nullable String text(FieldTable arguments, String name) {
    FieldValue value = arguments.get(name);
    if (value != null && !(value instanceof FieldValue.Text)) {
      throw invalid("the argument '" + name + "' must be a string, not " + ValueText.of(value));
    }
    return arguments.text(name);
  }

  public static WarrenException invalid(String message) {
    return new WarrenException(ErrorCode.INVALID_ARGUMENT, message);
  }
}
