package dev.warren.internal.flags;

import com.google.errorprone.annotations.FormatMethod;
import dev.warren.internal.common.Spelling;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.Collection;
import java.util.List;

/** Makes this package's refusals. */
final class Refuse {
  private Refuse() {}

  @FormatMethod
  static WarrenException invalid(String format, Object... values) {
    return new WarrenException(ErrorCode.INVALID_ARGUMENT, format.formatted(values));
  }

  @FormatMethod
  static WarrenException conflict(String format, Object... values) {
    return new WarrenException(ErrorCode.PRECONDITION_FAILED, format.formatted(values));
  }

  static WarrenException unsupported(String reason) {
    return new WarrenException(ErrorCode.UNSUPPORTED, "unsupported: " + reason);
  }

  static WarrenException inUse(String id, List<String> users) {
    return conflict(
        "failed_to_deny_deprecated_features: %s is used by %s",
        Ids.quote(id), String.join(", ", users));
  }

  static String suggestion(String name, Collection<String> known) {
    return name.length() > 2 * Ids.NAME_CHARS_MAX
        ? ""
        : Spelling.nearest(name, known)
            .map(near -> "; did you mean " + UserText.quote(near) + "?")
            .orElse("");
  }
}
