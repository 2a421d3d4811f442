package dev.warren.internal.topology;

import java.util.List;
import java.util.SortedMap;

/** A user of the internal database. A limit that is absent is unlimited. */
public record User(
    String name, PasswordHash password, List<String> tags, SortedMap<String, Long> limits) {
  /** This user as it may be shown: it tells whether there is a password, and nothing of it. */
  public User withHashWithheld() {
    return new User(name, password.withheld(), tags, limits);
  }

  User withLimits(SortedMap<String, Long> changed) {
    return new User(name, password, tags, changed);
  }
}
