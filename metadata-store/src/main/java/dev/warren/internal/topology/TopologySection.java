package dev.warren.internal.topology;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.proto.topology.PutItem;
import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.proto.topology.TopologyCommand;
import dev.warren.internal.proto.topology.TopologyCondition;
import dev.warren.internal.proto.topology.TopologyReply;
import dev.warren.internal.store.ApplyContext;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.Condition;
import dev.warren.internal.store.Decision;
import dev.warren.internal.store.Section;
import dev.warren.model.Binding;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The topology's part of the replicated store. It has no state of its own. */
public final class TopologySection implements Section<Topology> {
  public static final TopologySection INSTANCE = new TopologySection();

  /** Of the commands' rules and of the snapshot's records. */
  static final int VERSION = 1;

  /** A command to be given its action. */
  public static TopologyCommand.Builder command(String actor) {
    return TopologyCommand.newBuilder().setVersion(VERSION).setActor(actor);
  }

  /** Whether putting the item would leave this state as it is, and not be refused. */
  public static boolean holds(Topology state, PutItem put) {
    StoredItem item = put.getItem();
    // The usual answer, without working out the change.
    if ((item.hasBinding()
            && !state.bindings().all().contains(TopologyCodec.binding(item.getBinding())))
        || (item.hasQueue()
            && state.queues().get(item.getQueue().getVhost(), item.getQueue().getName()) == null)) {
      return false;
    }
    return ItemRules.put(Draft.silent(state), item, put.getMode()).equals(Replies.UNCHANGED);
  }

  /** By how much putting the item would grow this state. Nothing, if the item is there already. */
  public static TopologySize growth(Topology state, PutItem put) {
    if (put.getItem().hasBinding()) {
      Binding binding = TopologyCodec.binding(put.getItem().getBinding());
      return state.bindings().all().contains(binding)
          ? TopologySize.NONE
          : TopologySize.ofBytes(Footprint.of(binding));
    }
    Draft draft = Draft.silent(state);
    ItemRules.put(draft, put.getItem(), put.getMode());
    return draft.size().minus(state.size());
  }

  /** Holds unless the queue is still there, and has had another leader since this record. */
  public static Condition sameEpochAs(Queue queue) {
    TopologyCondition.Builder test = TopologyCondition.newBuilder();
    test.getQueueEpochBuilder()
        .setVhost(queue.vhost())
        .setName(queue.name())
        .setIncarnation(queue.incarnation())
        .setEpoch(queue.placement().replicas().getEpoch());
    return new Condition(INSTANCE, test.build().toByteString());
  }

  @Override
  public String name() {
    return "topology";
  }

  @Override
  public Topology empty() {
    return Topology.EMPTY;
  }

  @Override
  public Decision<Topology> apply(Topology state, ByteString bytes, ApplyContext context)
      throws InvalidProtocolBufferException {
    TopologyCommand command = TopologyCommand.parseFrom(bytes);
    requireKnown("command", command.getVersion());
    List<Change> changes = new ArrayList<>();
    var origin = new Origin(command.getNode(), command.getRun());
    if (origin.run() != 0) {
      changes.add(origin);
    }
    // Incarnation 0 means "any" in a delete, and the store may count commands from 0.
    Draft draft =
        new Draft(state, context.commandNumber() + 1, command.getActor(), origin, changes::add);
    TopologyReply reply =
        switch (command.getActionCase()) {
          case PUT -> ItemRules.put(draft, command.getPut().getItem(), command.getPut().getMode());
          case DELETE -> ItemRules.delete(draft, command.getDelete());
          case IMPORT_ITEMS -> new Importer(draft).run(command.getImportItems());
          case SEED_DEFAULTS -> ItemRules.seed(draft, command.getSeedDefaults());
          case EDIT_QUEUES -> QueueRules.edit(draft, command.getEditQueues());
          case ACTION_NOT_SET ->
              throw new InvalidProtocolBufferException("a topology command has no known action");
        };
    return Replies.isRefusal(reply) || reply.getResult() == TopologyReply.Result.UNCHANGED
        ? Decision.unchanged(state, reply.toByteString())
        : new Decision<>(draft.finish(), changes, reply.toByteString());
  }

  @Override
  public @Nullable String objection(Topology state, ByteString test)
      throws InvalidProtocolBufferException {
    TopologyCondition condition = TopologyCondition.parseFrom(test);
    if (!condition.hasQueueEpoch()) {
      throw new InvalidProtocolBufferException("a topology condition is of no known kind");
    }
    return QueueRules.objection(state, condition.getQueueEpoch());
  }

  @Override
  public void save(Topology state, Consumer<ByteString> records) {
    TopologySnapshot.save(state, records);
  }

  @Override
  public Topology load(Iterator<ByteString> records) throws InvalidProtocolBufferException {
    return TopologySnapshot.load(records);
  }

  /** Refusing a newer command would let this node's state part from the others'. */
  static void requireKnown(String what, int version) throws InvalidProtocolBufferException {
    if (version != VERSION) {
      throw new InvalidProtocolBufferException(
          "a topology %s has version %s, and this node knows only version %s; upgrade the node"
              .formatted(what, version, VERSION));
    }
  }
}
