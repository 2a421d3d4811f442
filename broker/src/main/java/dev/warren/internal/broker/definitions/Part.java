package dev.warren.internal.broker.definitions;

import dev.warren.internal.topology.ItemKind;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The lists of a definitions file. */
enum Part {
  VHOSTS(ItemKind.VHOST, 0, false),
  USERS(ItemKind.USER, 0, false),
  PERMISSIONS(ItemKind.PERMISSION, 1, false),
  TOPIC_PERMISSIONS(ItemKind.TOPIC_PERMISSION, 1, false),
  GLOBAL_PARAMETERS(ItemKind.GLOBAL_PARAMETER, 1, false),
  PARAMETERS(ItemKind.PARAMETER, 1, true),
  POLICIES(ItemKind.POLICY, 1, true),
  EXCHANGES(ItemKind.EXCHANGE, 1, true),
  QUEUES(ItemKind.QUEUE, 1, true),
  BINDINGS(ItemKind.BINDING, 2, true);

  static final int PASSES = 3;

  final ItemKind kind;

  /** Lists come in any order, so a file is read in passes: each after those it depends on. */
  final int pass;

  /** Whether the import of one vhost takes it. */
  final boolean perVhost;

  Part(ItemKind kind, int pass, boolean perVhost) {
    this.kind = kind;
    this.pass = pass;
    this.perVhost = perVhost;
  }

  String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  static Optional<Part> withKey(String key) {
    return Arrays.stream(values()).filter(part -> part.key().equals(key)).findFirst();
  }
}
