package dev.warren.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.UserText;
import dev.warren.model.WarrenException;
import java.math.BigInteger;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** The types that values have. */
final class Types {
  private static final int NAME_BYTES_MAX = 255;
  private static final Pattern SIZE_TEXT = Pattern.compile("([0-9]{1,19}) ?([A-Za-z]*)");
  private static final Pattern HOST_TEXT =
      Pattern.compile("[A-Za-z0-9._-]+|[0-9A-Fa-f:.]+(%\\w+)?");

  static final ValueType<String> TEXT = ValueType.of("text", Optional::of);
  static final ValueType<String> NAME =
      TEXT.where(
          "a name of 1 to " + NAME_BYTES_MAX + " bytes",
          text -> !text.isEmpty() && text.getBytes(UTF_8).length <= NAME_BYTES_MAX);
  static final ValueType<String> NODE_NAME =
      TEXT.where(
          "at most 100 letters, digits and @._-", text -> text.matches("[A-Za-z0-9@._-]{1,100}"));
  static final ValueType<String> HOST = TEXT.where("a host name", HOST_TEXT.asMatchPredicate());
  static final ValueType<String> REGEX = ValueType.of("a regular expression", Types::regex);
  static final ValueType<String> PASSWORD = ValueType.of("text", Types::password);
  static final ValueType<Boolean> BOOLEAN =
      ValueType.of(
          "true or false",
          text -> Optional.of(text).filter(t -> t.matches("(?i)true|false")).map(Boolean::valueOf));
  static final ValueType<Long> SIZE = ValueType.of("a size such as 500MB or 2GiB", Types::size);
  static final ValueType<Path> PATH = new ValueType<>("a path", Types::path);
  static final ValueType<Path> READABLE = existing("a file or folder", Files::isReadable);
  static final ValueType<Path> FOLDER = existing("a folder", Files::isDirectory);
  static final ValueType<Path> PEM_FILE =
      existing("a PEM file", path -> Files.isReadable(path) && !Files.isDirectory(path));
  static final ValueType<URI> WEB_URL = ValueType.of("an http:// or https:// URL", Types::webUrl);
  static final ValueType<URI> HTTPS_URL =
      WEB_URL.where("an https:// URL", url -> url.getScheme().equalsIgnoreCase("https"));
  static final ValueType<HostPort> LISTENER =
      ValueType.of(
          "PORT or HOST:PORT",
          text -> address(text.matches("[0-9]+") ? Hosts.LOOPBACK + ":" + text : text, -1));

  static final ValueType<HostPort> CLIENT_LISTENER =
      ValueType.of(
          "PORT or HOST:PORT",
          text ->
              address(
                  text.equals("0")
                      ? Hosts.LOOPBACK + ":0"
                      : text.matches("[0-9]+") ? "0.0.0.0:" + text : text,
                  -1));

  static final ValueType<Integer> LIMIT =
      ValueType.of(
          "a whole number, or infinity",
          text ->
              text.equals("infinity")
                  ? Optional.of(Integer.MAX_VALUE)
                  : wholeNumber(text).map(n -> (int) Math.min(n, Integer.MAX_VALUE)));

  static final ValueType<Long> MILLIS_OR_NEVER =
      ValueType.of(
          "milliseconds, or undefined for no limit",
          text ->
              text.matches("undefined|infinity|false")
                  ? Optional.of(Long.MAX_VALUE)
                  : wholeNumber(text));

  private Types() {}

  private static Optional<Long> wholeNumber(String text) {
    return Optional.of(text).filter(digits -> digits.matches("[0-9]{1,18}")).map(Long::parseLong);
  }

  static ValueType<Double> factor(int most) {
    return ValueType.of(
        "a number from 0 to " + most,
        text ->
            Optional.of(text)
                .filter(digits -> digits.matches("[0-9]{1,9}(\\.[0-9]{1,18})?"))
                .map(Double::parseDouble)
                .filter(number -> number <= most));
  }

  static ValueType<Integer> integer(int least, int most) {
    return ValueType.of(
        "a whole number from " + least + " to " + most,
        text ->
            wholeNumber(text)
                .filter(number -> number >= least && number <= most)
                .map(Long::intValue));
  }

  static ValueType<Duration> millis(int least, int most) {
    return new ValueType<>(
        "milliseconds, from " + least + " to " + most,
        integer(least, most).reader().andThen(number -> number.map(Duration::ofMillis)));
  }

  static ValueType<Long> size(String least, String most) {
    long low = size(least).orElseThrow();
    long high = size(most).orElseThrow();
    return SIZE.where(
        "a size from " + least + " to " + most, bytes -> bytes >= low && bytes <= high);
  }

  /** One of some words. In {@code "a|b"}, {@code b} is another spelling that reads as {@code a}. */
  static ValueType<String> oneOf(String... choices) {
    Map<String, String> meanings = new HashMap<>();
    List<String> names = new ArrayList<>();
    for (String choice : choices) {
      List<String> spellings = List.of(choice.split("\\|"));
      names.add(spellings.get(0));
      spellings.forEach(word -> meanings.put(word.toLowerCase(Locale.ROOT), spellings.get(0)));
    }
    String last = names.remove(names.size() - 1);
    return ValueType.of(
        names.isEmpty() ? last : String.join(", ", names) + " or " + last,
        text -> Optional.ofNullable(meanings.get(text.toLowerCase(Locale.ROOT))));
  }

  /** A choice where RabbitMQ has others, which Warren refuses for the given reason. */
  static ValueType<String> supported(ValueType<String> choices, String why) {
    return new ValueType<>(
        choices.description(),
        (text, folder) -> {
          Optional<String> choice = choices.reader().apply(text, folder);
          if (choice.isEmpty()) {
            throw new BadValue(
                "Warren has %s, not %s; %s"
                    .formatted(choices.description(), UserText.quote(text), why));
          }
          return choice;
        });
  }

  /** An address that can be dialled, which a wildcard cannot. */
  static ValueType<HostPort> peerAddress(int defaultPort) {
    return ValueType.of(
        "HOST or HOST:PORT, without wildcards",
        text ->
            address(text, defaultPort)
                .filter(peer -> !Hosts.isWildcard(peer.host()) && !text.matches("[0-9]+|.*:0+")));
  }

  private static Optional<HostPort> address(String text, int defaultPort) {
    try {
      return Optional.of(HostPort.parse(text, defaultPort))
          .filter(address -> HOST_TEXT.matcher(address.host()).matches())
          .filter(address -> !address.host().equals(":"));
    } catch (WarrenException malformed) {
      return Optional.empty();
    }
  }

  static Optional<Long> size(String text) {
    Matcher size = SIZE_TEXT.matcher(text);
    if (!size.matches()) {
      return Optional.empty();
    }
    long unit =
        switch (size.group(2)) {
          case "" -> 1;
          case "k", "K", "kB" -> 1_000;
          case "M", "MB" -> 1_000_000;
          case "G", "GB" -> 1_000_000_000;
          case "TB" -> 1_000_000_000_000L;
          case "Ki", "KiB" -> 1L << 10;
          case "Mi", "MiB" -> 1L << 20;
          case "Gi", "GiB" -> 1L << 30;
          case "TiB" -> 1L << 40;
          default ->
              throw new BadValue(
                  UserText.quote(size.group(2))
                      + " is not a unit of size; use kB, MB, GB, TB, KiB, MiB, GiB or TiB");
        };
    BigInteger bytes = new BigInteger(size.group(1)).multiply(BigInteger.valueOf(unit));
    return bytes.bitLength() < Long.SIZE ? Optional.of(bytes.longValue()) : Optional.empty();
  }

  private static Optional<String> regex(String text) {
    try {
      return Optional.of(Pattern.compile(text).pattern());
    } catch (PatternSyntaxException e) {
      throw new BadValue("this is not a regular expression: " + e.getDescription());
    }
  }

  private static Optional<String> password(String text) {
    if (text.startsWith("encrypted:")) {
      throw new BadValue("Warren cannot decrypt values; pass the password as $(ENV_VAR)");
    }
    if (text.isEmpty()) {
      throw new BadValue("nobody can log in with an empty password");
    }
    return Optional.of(text);
  }

  private static Optional<Path> path(String text, Path folder) {
    if (text.startsWith("\"") || text.startsWith("~/")) {
      throw new BadValue("a path takes no double quotes or ~; use single quotes, or $(HOME)");
    }
    try {
      return text.isEmpty() ? Optional.empty() : Optional.of(folder.resolve(text).normalize());
    } catch (InvalidPathException e) {
      throw new BadValue("this is not a path here: " + e.getReason());
    }
  }

  private static ValueType<Path> existing(String description, Predicate<Path> usable) {
    return new ValueType<>(
        description,
        (text, folder) -> {
          Optional<Path> path = path(text, folder);
          if (path.isPresent() && !usable.test(path.get())) {
            throw new BadValue(
                UserText.quote(path.get().toString())
                    + (Files.notExists(path.get())
                        ? " does not exist"
                        : " is not " + description + " that this user can read"));
          }
          return path;
        });
  }

  private static Optional<URI> webUrl(String text) {
    try {
      return Optional.of(new URI(text))
          .filter(
              url ->
                  String.valueOf(url.getScheme()).matches("(?i)https?")
                      && url.getHost() != null
                      && url.getFragment() == null);
    } catch (URISyntaxException malformed) {
      return Optional.empty();
    }
  }
}
