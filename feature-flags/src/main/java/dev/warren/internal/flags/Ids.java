package dev.warren.internal.flags;

import dev.warren.flags.Feature;
import dev.warren.internal.common.UserText;
import java.util.regex.Pattern;

/**
 * How the cluster's data names features: {@code PROVIDER/NAME}, so that a flag of a later release
 * never inherits the state of an operator's or a plugin's flag of the same name. {@code PROVIDER/}
 * alone says that a node has, or a cluster has met, that provider.
 */
public final class Ids {
  public static final String CORE = "warren";
  static final String OPERATOR = "operator";
  static final String ALL = "all";
  static final String NONE = "none";
  static final int NAME_CHARS_MAX = 100;

  private static final String DEPRECATED = " (deprecated)";
  private static final Pattern NAME =
      Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0," + (NAME_CHARS_MAX - 1) + "}");

  private Ids() {}

  static String ofFlag(String provider, String name) {
    return ofProvider(provider) + name;
  }

  static String of(String provider, Feature feature) {
    return ofFlag(provider, feature.name()) + (feature.phase().isPresent() ? DEPRECATED : "");
  }

  static String ofProvider(String provider) {
    return provider + "/";
  }

  static boolean isFlag(String id) {
    return !id.endsWith("/") && !id.endsWith(DEPRECATED);
  }

  static boolean isOperators(String id) {
    return id.startsWith(ofProvider(OPERATOR));
  }

  static String provider(String id) {
    return id.substring(0, Math.max(0, id.indexOf('/')));
  }

  static String name(String id) {
    return qualified(id).substring(id.indexOf('/') + 1);
  }

  /** What users call a feature whose plain name another one has. */
  static String qualified(String id) {
    return id.replace(DEPRECATED, "");
  }

  /** For messages. */
  static String quote(String id) {
    return UserText.quote(name(id));
  }

  static String checkName(String what, String name) {
    if (!NAME.matcher(name).matches() || name.equals(ALL) || name.equals(NONE)) {
      throw Refuse.invalid(
          "%s cannot name %s: use 1 to %d letters, digits, '_', '.' and '-', starting with a letter or digit, and not 'all' or 'none'",
          UserText.quote(name), what, NAME_CHARS_MAX);
    }
    return name;
  }
}
