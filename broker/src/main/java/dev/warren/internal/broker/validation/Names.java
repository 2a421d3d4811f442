package dev.warren.internal.broker.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.Spelling;
import dev.warren.internal.common.UserText;
import dev.warren.internal.topology.FieldCodec;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.Collection;
import java.util.List;

/** The limits on names and other short texts. */
public final class Names {
  /** What an AMQP short string holds. */
  public static final int NAME_BYTES_MAX = 255;

  /** A user may be named by a certificate's subject. */
  public static final int USER_BYTES_MAX = 1024;

  /** For descriptions, passwords and regular expressions. */
  public static final int TEXT_BYTES_MAX = 64 << 10;

  public static final int TAGS_MAX = 100;

  private Names() {}

  public static String name(String what, String name) {
    return text(what, nonEmpty(what, name), NAME_BYTES_MAX);
  }

  public static String nameOrEmpty(String what, String name) {
    return text(what, name, NAME_BYTES_MAX);
  }

  public static String user(String name) {
    return text("a user's name", nonEmpty("a user's name", name), USER_BYTES_MAX);
  }

  /** Never echoes the text, which may be a secret. */
  public static String text(String what, String text, int bytesMax) {
    FieldCodec.requireUnicode(text);
    if (text.length() > bytesMax / 3 && text.getBytes(UTF_8).length > bytesMax) {
      throw invalid(what + " is longer than " + bytesMax + " bytes");
    }
    return text;
  }

  /** Trimmed, without blanks and repeats, in the order given. */
  public static List<String> tags(List<String> tags) {
    List<String> kept =
        tags.stream().map(String::strip).filter(tag -> !tag.isEmpty()).distinct().toList();
    if (kept.size() > TAGS_MAX) {
      throw invalid("there are more than " + TAGS_MAX + " tags");
    }
    kept.forEach(tag -> name("a tag", tag));
    return kept;
  }

  /** Words to follow the mention of an unknown name, or none if nothing known is near it. */
  public static String suggestion(String unknown, Collection<String> known) {
    return Spelling.nearest(unknown, known)
        .map(near -> "; did you mean " + UserText.quote(near) + "?")
        .orElse("");
  }

  public static WarrenException invalid(String message) {
    return new WarrenException(ErrorCode.INVALID_ARGUMENT, message);
  }

  private static String nonEmpty(String what, String name) {
    if (name.isEmpty()) {
      throw invalid(what + " must not be empty");
    }
    return name;
  }
}
