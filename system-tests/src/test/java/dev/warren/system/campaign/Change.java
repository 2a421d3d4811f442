package dev.warren.system.campaign;

/** What an operator does in the middle of the faults. */
enum Change {
  /** A join or a removal, whichever the last one was not. */
  MEMBERSHIP,
  /** A node is drained, and revived once the faults are over. */
  DRAIN,
  /** A flag is declared and enabled. */
  FLAG,
  /** The store and the queues are given other leaders. */
  MOVE_LEADERS
}
