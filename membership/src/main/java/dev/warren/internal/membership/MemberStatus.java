package dev.warren.internal.membership;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.proto.membership.MembershipProtos.NodeReport;

/**
 * One node as another sees it. Each of the four states implies those before it: member, reachable,
 * running, serving.
 *
 * @param detail what it is waiting for, or why it cannot be reached; often empty
 * @param release empty until the node has been enrolled
 */
public record MemberStatus(
    String name, HostPort address, Phase phase, String detail, long appliedIndex, String release) {
  /** What a node is doing. */
  public enum Phase {
    /** It does not answer. */
    UNREACHABLE,
    /** It is in no cluster yet. */
    BLANK,
    /** It is copying the cluster's state, without a vote. */
    JOINING,
    /** It is alive, and there is no leader that it can hear. */
    WAITING_FOR_MAJORITY,
    /** It hears a leader, and is not yet up to date or ready. */
    CATCHING_UP,
    SERVING,
    /** It votes, and serves no clients. */
    DRAINED,
    STOPPING;

    static Phase of(NodeReport.Phase phase) {
      return switch (phase) {
        case BLANK -> BLANK;
        case JOINING -> JOINING;
        case WAITING_FOR_MAJORITY -> WAITING_FOR_MAJORITY;
        case CATCHING_UP, UNRECOGNIZED -> CATCHING_UP;
        case SERVING -> SERVING;
        case DRAINED -> DRAINED;
        case STOPPING -> STOPPING;
        case PHASE_UNKNOWN -> UNREACHABLE;
      };
    }

    boolean isRunning() {
      return this == WAITING_FOR_MAJORITY
          || this == CATCHING_UP
          || this == SERVING
          || this == DRAINED;
    }
  }

  /** It answers on the cluster link. */
  public boolean isReachable() {
    return phase != Phase.UNREACHABLE;
  }

  /** Its store is open and it votes, whether or not there is a majority. */
  public boolean isRunning() {
    return phase.isRunning();
  }

  /** It routes by every acknowledged change, and takes clients. */
  public boolean isServing() {
    return phase == Phase.SERVING;
  }

  static boolean isRunning(NodeReport report) {
    return Phase.of(report.getPhase()).isRunning();
  }
}
