package dev.warren.flags;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A feature flag or a deprecated feature, as code declares it. Immutable. */
public final class Feature {
  /** Readies one node for a flag. It may be run again, and beside the node's other work. */
  @FunctionalInterface
  public interface Migration {
    /** Throwing leaves the flag disabled. An interrupt means that its time has run out. */
    void run() throws Exception;
  }

  /** What users of a deprecated feature are told. For an empty text, one is made up. */
  public record Messages(String whenPermitted, String whenDenied, String whenRemoved) {}

  private final Builder parts;

  private Feature(Builder parts) {
    this.parts = parts;
  }

  public static Builder flag(String name, Stability stability) {
    return new Builder(name, stability, null);
  }

  public static Builder deprecated(String name, DeprecationPhase phase) {
    return new Builder(name, null, phase);
  }

  public String name() {
    return parts.name;
  }

  /** Present for a flag. */
  public Optional<Stability> stability() {
    return Optional.ofNullable(parts.stability);
  }

  /** Present for a deprecated feature. */
  public Optional<DeprecationPhase> phase() {
    return Optional.ofNullable(parts.phase);
  }

  public RequireLevel requireLevel() {
    return parts.requireLevel;
  }

  public String description() {
    return parts.description;
  }

  public String docUrl() {
    return parts.docUrl;
  }

  public List<String> dependsOn() {
    return parts.dependsOn;
  }

  public Messages messages() {
    return parts.messages;
  }

  public Optional<Migration> migration() {
    return Optional.ofNullable(parts.migration);
  }

  public Optional<Consumer<Boolean>> postEnable() {
    return Optional.ofNullable(parts.postEnable);
  }

  public Optional<Supplier<List<String>>> usedBy() {
    return Optional.ofNullable(parts.usedBy);
  }

  /** Describes a feature. */
  public static final class Builder {
    private final String name;
    private final @Nullable Stability stability;
    private final @Nullable DeprecationPhase phase;
    private RequireLevel requireLevel = RequireLevel.SOFT;
    private String description = "";
    private String docUrl = "";
    private List<String> dependsOn = List.of();
    private Messages messages = new Messages("", "", "");
    private @Nullable Migration migration;
    private @Nullable Consumer<Boolean> postEnable;
    private @Nullable Supplier<List<String>> usedBy;

    private Builder(String name, @Nullable Stability stability, @Nullable DeprecationPhase phase) {
      this.name = requireNonNull(name);
      this.stability = stability;
      this.phase = phase;
    }

    public Builder description(String text) {
      description = requireNonNull(text);
      return this;
    }

    public Builder docUrl(String url) {
      docUrl = requireNonNull(url);
      return this;
    }

    /** For a required flag. The default is soft. */
    public Builder requireLevel(RequireLevel level) {
      if (stability != Stability.REQUIRED) {
        throw new IllegalStateException(name + " is not a required flag");
      }
      requireLevel = requireNonNull(level);
      return this;
    }

    /** For a flag: flags to enable before it, and deprecated features that it denies for good. */
    public Builder dependsOn(String... names) {
      requireFlag();
      dependsOn = List.of(names);
      return this;
    }

    /** For a flag: runs on each node before the flag reads as enabled there. */
    public Builder migration(Migration callback) {
      requireFlag();
      migration = requireNonNull(callback);
      return this;
    }

    /** For a flag: runs after each migration, and is told whether the flag is now enabled there. */
    public Builder postEnable(Consumer<Boolean> callback) {
      requireFlag();
      postEnable = requireNonNull(callback);
      return this;
    }

    /** Names what uses the feature on this node. While it names anything, a denial is refused. */
    public Builder usedBy(Supplier<List<String>> users) {
      usedBy = requireNonNull(users);
      return this;
    }

    public Builder messages(Messages texts) {
      messages = requireNonNull(texts);
      return this;
    }

    public Feature build() {
      Builder copy = new Builder(name, stability, phase);
      copy.requireLevel = requireLevel;
      copy.description = description;
      copy.docUrl = docUrl;
      copy.dependsOn = dependsOn;
      copy.messages = messages;
      copy.migration = migration;
      copy.postEnable = postEnable;
      copy.usedBy = usedBy;
      return new Feature(copy);
    }

    private void requireFlag() {
      if (stability == null) {
        throw new IllegalStateException(name + " is a deprecated feature, not a flag");
      }
    }
  }
}
