package dev.warren.system.campaign;

/** What goes wrong. Each lasts until its round is healed. */
enum Fault {
  /** A node is killed, and loses its data folder. */
  WIPE,
  KILL_ONE,
  /** Two or more, which may be the majority. */
  KILL_SEVERAL,
  KILL_ALL,
  /** One node or all of them die, and lose what they had not synced. */
  POWER_CUT,
  /** SIGTERM. */
  STOP,
  /** SIGSTOP. */
  FREEZE,
  /** Up to half of the nodes are cut off from the rest. */
  PARTITION,
  /** A node is cut off from only some, or each node from all but its two neighbours. */
  PARTIAL_PARTITION,
  ONE_WAY_PARTITION,
  SLOW_LINKS,
  FULL_DISK,
  FAILING_MESSAGE_SYNCS,
  FAILING_METADATA_SYNCS
}
