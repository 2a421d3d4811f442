package dev.warren.internal.config;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.config.Finding.Verdict;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Judges every setting of a configuration, so that all its problems are reported at once. */
public final class ConfigCheck {
  static final int SETTINGS_MAX = 5_000;

  private record Slot(Key<?> key, String name) {}

  private final ConfSource source;
  private final References references;
  private final Map<Setting, Finding> verdicts = new LinkedHashMap<>();
  private final List<Finding> others;
  private final Map<Slot, Setting> inForce = new LinkedHashMap<>();
  private final Map<Setting, Object> values = new HashMap<>();

  private ConfigCheck(ConfSource source, Map<String, String> environment) {
    this.source = source;
    this.references = new References(source.settings(), environment);
    this.others = new ArrayList<>(source.findings());
  }

  public static ConfigCheck of(ConfSource source, Map<String, String> environment) {
    ConfigCheck check = new ConfigCheck(source, environment);
    check.run();
    return check;
  }

  private void run() {
    if (source.settings().size() > SETTINGS_MAX) {
      Origin first = source.settings().get(SETTINGS_MAX).origin();
      others.add(Finding.wrong(first, "a configuration may have " + SETTINGS_MAX + " settings"));
      return;
    }
    List<Key<?>> keys = Keys.all();
    for (Setting setting : source.settings()) {
      keys.stream()
          .filter(key -> key.matches(setting.key()))
          .findFirst()
          .ifPresentOrElse(key -> claim(key, setting), () -> judgeUndeclared(setting));
    }
    inForce.forEach((slot, setting) -> read(slot.key(), setting));
    new Rules(this, assemble()).apply();
  }

  private void claim(Key<?> key, Setting setting) {
    Setting earlier = inForce.put(new Slot(key, key.slotOf(setting.key())), setting);
    if (earlier != null) {
      judge(earlier, Verdict.IGNORED, setting.key() + " at " + setting.origin() + " replaces it");
    }
  }

  private void read(Key<?> key, Setting setting) {
    try {
      String text = references.expand(setting, key.isSecret());
      // A reference may bring in a secret, so only what the line itself says is ever shown.
      boolean hidden = key.isSecret() || !text.equals(setting.value());
      values.put(setting, key.type().read(text, setting.origin().folder(), hidden));
      Optional<String> shown = Optional.of(setting.value()).filter(unused -> !key.isSecret());
      verdicts.put(
          setting,
          new Finding(setting.origin(), setting.key(), Verdict.APPLIED, shown, caution(setting)));
    } catch (BadValue e) {
      judge(setting, Verdict.WRONG, e.reason());
    }
  }

  private static String caution(Setting setting) {
    if (setting.cutAtHash()) {
      return "a comment starts at its #; to keep the #, put the value in single quotes";
    }
    return setting.origin().file() != null && setting.value().matches("\".+\"")
        ? "its double quotes are part of the value; only single quotes are removed"
        : "";
  }

  private void judgeUndeclared(Setting setting) {
    Optional<RabbitKeys.Entry> known = RabbitKeys.find(setting.key(), setting.value());
    if (known.isEmpty()) {
      String hint =
          KeyPatterns.nearest(setting.key())
              .map(near -> "the nearest is " + near)
              .orElse("no known one is near it");
      judge(setting, Verdict.WRONG, "unknown key; " + hint);
      return;
    }
    RabbitKeys.Entry entry = known.get();
    judge(setting, entry.refused() ? Verdict.WRONG : Verdict.IGNORED, entry.reason());
    try {
      if (!setting.value().contains("$(")) {
        entry.type().read(setting.value(), setting.origin().folder(), false);
      }
    } catch (BadValue e) {
      judge(setting, Verdict.WRONG, e.reason());
    }
  }

  private void judge(Setting setting, Verdict verdict, String reason) {
    verdicts.put(
        setting, new Finding(setting.origin(), setting.key(), verdict, Optional.empty(), reason));
  }

  /** Whether the key is written, even if wrongly. */
  boolean isSet(Key<?> key) {
    return inForce.keySet().stream().anyMatch(slot -> slot.key().equals(key));
  }

  boolean isWrong(Key<?> key) {
    return settingsOf(key).anyMatch(setting -> verdictOf(setting) == Verdict.WRONG);
  }

  /** Changes the verdict on those lines of a key that were applied so far. */
  void overrule(Key<?> key, Verdict verdict, String reason) {
    overrule(key, (slot, value) -> true, verdict, reason);
  }

  /** Likewise for those of its lines whose slot and value are selected. */
  void overrule(Key<?> key, BiPredicate<String, Object> selects, Verdict verdict, String reason) {
    settingsOf(key)
        .filter(
            setting ->
                verdictOf(setting) == Verdict.APPLIED
                    && selects.test(key.slotOf(setting.key()), requireNonNull(values.get(setting))))
        .forEach(
            setting -> {
              judge(setting, verdict, reason);
              values.remove(setting);
            });
  }

  void require(Key<?> key, Key<?> needed) {
    if (!isSet(needed)) {
      overrule(key, Verdict.WRONG, "it needs " + needed);
    }
  }

  /** Takes a regular expression for the keys' names. */
  void ignoreAll(String names, String reason) {
    Pattern selected = Pattern.compile(names);
    inForce.keySet().stream()
        .map(Slot::key)
        .distinct()
        .filter(key -> selected.matcher(key.name()).matches())
        .forEach(key -> overrule(key, Verdict.IGNORED, reason));
  }

  /** Adds a warning to the first line of a key, which stays applied. */
  void warn(Key<?> key, String caution) {
    settingsOf(key)
        .filter(setting -> verdictOf(setting) == Verdict.APPLIED)
        .findFirst()
        .map(setting -> Map.entry(setting, requireNonNull(verdicts.get(setting))))
        .ifPresent(line -> verdicts.put(line.getKey(), line.getValue().withReason(caution)));
  }

  private Stream<Setting> settingsOf(Key<?> key) {
    return inForce.entrySet().stream()
        .filter(entry -> entry.getKey().key().equals(key))
        .map(Map.Entry::getValue);
  }

  private Verdict verdictOf(Setting setting) {
    return requireNonNull(verdicts.get(setting)).verdict();
  }

  private Configuration assemble() {
    Map<Key<?>, Object> assembled = new HashMap<>();
    for (Key<?> key : Keys.all()) {
      Map<String, Object> bySlot = new HashMap<>();
      settingsOf(key)
          .filter(values::containsKey)
          .forEach(setting -> bySlot.put(key.slotOf(setting.key()), values.get(setting)));
      assembled.put(key, key.assemble(bySlot));
    }
    return new Configuration(
        assembled,
        findings().stream().filter(Finding::isWarning).map(Finding::toString).toList(),
        values.keySet().stream().map(Setting::key).sorted().toList());
  }

  /** One finding for each line that is not blank or a comment, by file and line. */
  public List<Finding> findings() {
    List<Optional<Path>> files =
        Stream.concat(
                source.settings().stream().map(Setting::origin),
                others.stream().map(Finding::origin))
            .map(origin -> Optional.ofNullable(origin.file()))
            .distinct()
            .toList();
    return Stream.concat(verdicts.values().stream(), others.stream())
        .sorted(
            Comparator.comparing(
                Finding::origin,
                Comparator.comparingInt(
                        (Origin origin) -> files.indexOf(Optional.ofNullable(origin.file())))
                    .thenComparingInt(Origin::line)))
        .toList();
  }

  /** The configuration; or, if any line is wrong, a refusal with one line for each such. */
  public Configuration configuration() {
    String problems =
        findings().stream()
            .filter(finding -> finding.verdict() == Verdict.WRONG)
            .map(Finding::toString)
            .collect(Collectors.joining("\n"));
    if (!problems.isEmpty()) {
      throw new WarrenException(ErrorCode.INVALID_ARGUMENT, problems);
    }
    return assemble();
  }

  /** The setting as a line that means the same in a file in any folder. */
  public String portableLine(Setting setting) {
    return ConfSyntax.format(
        setting.key(),
        values.get(setting) instanceof Path path ? path.toString() : setting.value());
  }
}
