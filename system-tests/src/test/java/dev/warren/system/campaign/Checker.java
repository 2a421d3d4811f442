package dev.warren.system.campaign;

import java.util.List;

/** The promises that a history is held to. */
enum Checker {
  METADATA,
  MESSAGES,
  BINDINGS,
  RECOVERY;

  List<String> violations(History history) {
    return switch (this) {
      case METADATA -> MetadataCheck.violations(history);
      case MESSAGES -> MessageCheck.violations(history);
      case BINDINGS -> BindingCheck.violations(history);
      case RECOVERY -> RecoveryCheck.violations(history);
    };
  }
}
