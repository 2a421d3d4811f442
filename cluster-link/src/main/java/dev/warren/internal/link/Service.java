package dev.warren.internal.link;

/** The conversations that share the link. Each has its own budget, so none can starve another. */
public enum Service {
  RAFT_VOTE(1),
  RAFT_APPEND(2),
  RAFT_SNAPSHOT(3),
  RAFT_START_ELECTION(4),
  STORE_SUBMIT(5),
  STORE_LEASE(6),
  NODE_REPORT(8),
  FORMATION(9),
  MEMBER_CHANGE(10),
  FEATURE_USES(11),
  QUEUES(12),
  LIVENESS(13),
  ALARMS(14),
  CLIENTS(15),
  REPLICATION(16),
  USAGE(17);

  final int wireId;

  Service(int wireId) {
    this.wireId = wireId;
  }
}
