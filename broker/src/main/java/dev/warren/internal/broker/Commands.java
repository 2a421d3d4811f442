package dev.warren.internal.broker;

import com.google.protobuf.ByteString;
import dev.warren.internal.proto.topology.DeleteItem;
import dev.warren.internal.proto.topology.PutItem;
import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.proto.topology.TopologyCommand;

/** Builds the topology's commands, all but their version and actor. */
final class Commands {
  private Commands() {}

  static TopologyCommand put(StoredItem item) {
    return put(item, PutItem.Mode.CREATE_OR_UPDATE);
  }

  static TopologyCommand put(StoredItem item, PutItem.Mode mode) {
    return TopologyCommand.newBuilder()
        .setPut(PutItem.newBuilder().setItem(item).setMode(mode))
        .build();
  }

  static TopologyCommand delete(StoredItem item) {
    return delete(DeleteItem.newBuilder().setItem(item));
  }

  static TopologyCommand delete(DeleteItem.Builder delete) {
    return TopologyCommand.newBuilder().setDelete(delete).build();
  }

  /**
   * What stays the same when a client repeats a request: all but a password's random salt, and what
   * the node added from the state that it found.
   */
  static ByteString identity(TopologyCommand command) {
    TopologyCommand.Builder asked = command.toBuilder();
    if (command.getDelete().getItem().hasQueue()) {
      asked.getDeleteBuilder().getItemBuilder().getQueueBuilder().clearIncarnation();
    }
    switch (command.getPut().getItem().getKindCase()) {
      case USER -> asked.getPutBuilder().getItemBuilder().getUserBuilder().clearPassword();
      case BINDING ->
          asked.getPutBuilder().getItemBuilder().getBindingBuilder().clearValidatedForType();
      case QUEUE -> asked.getPutBuilder().getItemBuilder().getQueueBuilder().clearFallbackType();
      default -> {}
    }
    return asked.build().toByteString();
  }
}
