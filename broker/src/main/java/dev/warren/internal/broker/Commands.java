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
   * What stays the same when a client repeats a request: all but a password's random salt, and the
   * incarnation that a queue to be deleted was found to have.
   */
  static ByteString identity(TopologyCommand command) {
    if (command.getDelete().getItem().hasQueue()) {
      TopologyCommand.Builder byName = command.toBuilder();
      byName.getDeleteBuilder().getItemBuilder().getQueueBuilder().clearIncarnation();
      return byName.build().toByteString();
    }
    if (!command.getPut().getItem().hasUser()) {
      return command.toByteString();
    }
    TopologyCommand.Builder unsalted = command.toBuilder();
    unsalted.getPutBuilder().getItemBuilder().getUserBuilder().clearPassword();
    return unsalted.build().toByteString();
  }
}
