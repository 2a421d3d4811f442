package dev.warren.internal.broker.definitions;

import dev.warren.internal.broker.access.Passwords;
import dev.warren.internal.broker.validation.Checks;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.broker.validation.VhostEdit;
import dev.warren.internal.proto.topology.LimitsEdit;
import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.User;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the entries of vhosts and users, in each form that RabbitMQ has written. */
final class AccountEntries {
  private final Checks checks;
  private final Topology existing;
  private final PasswordHash.Algorithm hashing;
  private final Consumer<String> warn;

  AccountEntries(
      Checks checks, Topology existing, PasswordHash.Algorithm hashing, Consumer<String> warn) {
    this.checks = checks;
    this.existing = existing;
    this.hashing = hashing;
    this.warn = warn;
  }

  /** The metadata may stand in an object of its own, beside the name, or in both places. */
  StoredItem vhost(String name, Entry entry) {
    Entry metadata = new Entry(entry.table("metadata"));
    String type = either(Entry::optionalText, "default_queue_type", metadata, entry);
    VhostEdit edit =
        new VhostEdit(
            name,
            either(Entry::optionalText, "description", metadata, entry),
            either(Entry::tags, "tags", metadata, entry),
            type == null ? null : queueType(type),
            either(Entry::optionalFlag, "protected_from_deletion", metadata, entry));
    metadata.warnOfUnknownKeys("in a vhost's metadata", warn);
    if (entry.flag("tracing", false)) {
      warn.accept("tracing of " + Labels.vhost(name) + " is ignored");
    }
    StoredItem.Builder item = checks.vhost(edit).toBuilder();
    LimitsEdit limits =
        checks.settings().vhostLimits(name, entry.table("limits"), false).getVhostLimits();
    item.getVhostBuilder().putAllLimits(limits.getLimitsMap());
    return item.build();
  }

  StoredItem user(String name, Entry entry) {
    StoredItem.Builder item =
        checks.user(name, password(name, entry), entry.tags("tags")).toBuilder();
    LimitsEdit limits =
        checks.settings().userLimits(name, entry.table("limits"), false).getUserLimits();
    item.getUserBuilder().putAllLimits(limits.getLimitsMap());
    return item.build();
  }

  /** Some releases wrote a module's name for a type, or "undefined" for none. */
  static String queueType(String written) {
    return switch (written) {
      case "undefined" -> "";
      case "rabbit_classic_queue" -> Queue.CLASSIC;
      case "rabbit_quorum_queue" -> Queue.QUORUM;
      case "rabbit_stream_queue" -> "stream";
      default -> written;
    };
  }

  private @Nullable PasswordHash password(String name, Entry entry) {
    String plain = entry.optionalText("password");
    String hash = entry.optionalText("password_hash");
    String module = entry.optionalText("hashing_algorithm");
    PasswordHash.Algorithm algorithm =
        module == null || module.equals("undefined") ? null : Passwords.algorithmNamed(module);
    if (plain == null) {
      return hash == null ? null : Passwords.parse(hash, algorithm);
    }
    if (hash != null && !hash.isEmpty()) {
      throw Names.invalid(Labels.user(name) + " has both 'password' and 'password_hash'");
    }
    // A fresh salt would make every import of the same file a change.
    User current = existing.users().get(name);
    return current != null && Passwords.verify(current.password(), plain)
        ? current.password()
        : Passwords.hash(algorithm != null ? algorithm : hashing, plain);
  }

  private static <T> @Nullable T either(
      BiFunction<Entry, String, @Nullable T> getter, String key, Entry first, Entry second) {
    T preferred = getter.apply(first, key);
    T other = getter.apply(second, key);
    return preferred != null ? preferred : other;
  }
}
