package dev.warren.internal.config;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.TextDecoder;
import dev.warren.internal.common.UserText;
import dev.warren.model.WarrenException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.PatternSyntaxException;

/** Gathers the settings of one configuration from the files that make it up. */
final class ConfFiles implements ConfSyntax.Sink {
  static final int FILE_BYTES_MAX = 1024 * 1024;
  static final int FILES_MAX = 256;

  private static final String ADVANCED = "advanced.config";

  private final List<Setting> settings = new ArrayList<>();
  private final List<Finding> findings = new ArrayList<>();
  private final Set<Path> seen = new HashSet<>();

  ConfSource read(Path path) {
    Origin whole = new Origin(path, 0);
    if (Files.isDirectory(path)) {
      readMatching(whole, path, "*.conf");
    } else {
      readFile(whole, path);
      Path fragments = path.resolveSibling("conf.d");
      if (Files.isDirectory(fragments)) {
        readMatching(whole, fragments, "*.conf");
      }
      Path advanced = path.resolveSibling(ADVANCED);
      if (Files.exists(advanced)) {
        readFile(whole, advanced);
      }
    }
    return new ConfSource(settings, findings);
  }

  private void readMatching(Origin from, Path folder, String glob) {
    try {
      InputFiles.list(folder, glob).forEach(file -> readFile(from, file));
    } catch (WarrenException e) {
      wrong(from, e.getMessage());
    }
  }

  private void readFile(Origin from, Path file) {
    if (!seen.add(file.toAbsolutePath().normalize())) {
      return;
    }
    if (seen.size() > FILES_MAX) {
      wrong(from, "a configuration may have at most " + FILES_MAX + " files");
      return;
    }
    try {
      byte[] content = InputFiles.read(file, FILE_BYTES_MAX);
      String text = TextDecoder.decode(content, file.toString());
      if (file.endsWith(ADVANCED)) {
        AdvancedConfig.parse(text, file, this);
      } else {
        ConfSyntax.parse(text, file, this);
      }
    } catch (WarrenException e) {
      wrong(from, e.getMessage());
    }
  }

  @Override
  public void setting(Setting setting) {
    settings.add(setting);
  }

  @Override
  public void include(Origin origin, String path) {
    try {
      Path target = origin.folder().resolve(path);
      String name = String.valueOf(target.getFileName());
      if (name.contains("*") || name.contains("?")) {
        readMatching(origin, requireNonNull(target.getParent()), name);
      } else {
        readFile(origin, target);
      }
    } catch (InvalidPathException | PatternSyntaxException e) {
      wrong(origin, UserText.quote(path) + " is not a path or a pattern of file names");
    }
  }

  @Override
  public void wrong(Origin origin, String reason) {
    findings.add(Finding.wrong(origin, reason));
  }

  void ignored(Origin origin, String key, String reason) {
    findings.add(new Finding(origin, key, Finding.Verdict.IGNORED, Optional.empty(), reason));
  }

  /** Drops the key, and those under it, since a later file gives the whole of it. */
  void replace(String key, Origin by) {
    for (Setting earlier : List.copyOf(settings)) {
      if (earlier.key().equals(key) || earlier.key().startsWith(key + ".")) {
        settings.remove(earlier);
        ignored(earlier.origin(), earlier.key(), key + " at " + by + " replaces it");
      }
    }
  }
}
