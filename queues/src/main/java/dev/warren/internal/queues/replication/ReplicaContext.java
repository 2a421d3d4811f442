package dev.warren.internal.queues.replication;

import dev.warren.internal.proto.queues.ReplicaProtos.Note;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.store.MessageStore;
import java.util.concurrent.Executor;

/**
 * What the parts of one replica share.
 *
 * @param turn runs a task as a turn of the replica, from any thread
 */
record ReplicaContext(
    long queueId, Lane lane, MessageStore store, Surroundings node, Executor turn) {
  String name() {
    return node.self().node();
  }

  void send(String to, long generation, Note.Builder note) {
    node.send(to, note.setQueue(queueId).setGeneration(generation).build());
  }
}
