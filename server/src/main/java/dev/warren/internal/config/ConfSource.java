package dev.warren.internal.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Settings in the order that they were read, and what was found about lines that are not ones. */
public record ConfSource(List<Setting> settings, List<Finding> findings) {
  public ConfSource {
    settings = List.copyOf(settings);
    findings = List.copyOf(findings);
  }

  /** Reads a file with its includes and the {@code conf.d} beside it, or a folder's files. */
  public static ConfSource read(Path path) {
    return new ConfFiles().read(path);
  }

  /** Takes values as they are: no comments, quotes or {@code $(NAME)}. */
  public static ConfSource of(Map<String, String> values) {
    List<Setting> settings = new ArrayList<>();
    new TreeMap<>(values)
        .forEach((key, value) -> settings.add(new Setting(Origin.CODE, key, value)));
    return new ConfSource(settings, List.of());
  }
}
