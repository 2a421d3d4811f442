package dev.warren.internal.topology;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.proto.topology.StoredBinding;
import dev.warren.internal.proto.topology.StoredExchange;
import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.proto.topology.StoredQueue;
import dev.warren.internal.proto.topology.TopologyHeader;
import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/** The topology as snapshot records. Loading applies no rule: what was stored comes back. */
final class TopologySnapshot {
  private TopologySnapshot() {}

  static void save(Topology state, Consumer<ByteString> records) {
    records.accept(
        TopologyHeader.newBuilder()
            .setVersion(TopologySection.VERSION)
            .setSeeded(state.seeded())
            .build()
            .toByteString());
    Consumer<StoredItem> out = item -> records.accept(item.toByteString());
    state.vhosts().forEach(row -> out.accept(Items.of(row)));
    state.users().forEach(row -> out.accept(Items.of(row)));
    state.permissions().forEach(row -> out.accept(Items.of(row)));
    state.topicPermissions().forEach(row -> out.accept(Items.of(row)));
    state.exchanges().forEach(row -> out.accept(Items.of(row)));
    state.queues().forEach(row -> out.accept(Items.of(row, "")));
    state.bindings().all().forEach(row -> out.accept(Items.of(row, "")));
    state.policies().forEach(row -> out.accept(Items.of(row)));
    state.operatorPolicies().forEach(row -> out.accept(Items.of(row)));
    state.parameters().forEach(row -> out.accept(Items.of(row)));
    state.globalParameters().forEach(row -> out.accept(Items.of(row)));
  }

  static Topology load(Iterator<ByteString> records) throws InvalidProtocolBufferException {
    if (!records.hasNext()) {
      throw new InvalidProtocolBufferException("a topology snapshot has no header");
    }
    TopologyHeader header = TopologyHeader.parseFrom(records.next());
    TopologySection.requireKnown("snapshot", header.getVersion());
    Draft draft = Draft.silent(Topology.EMPTY);
    if (header.getSeeded()) {
      draft.markSeeded();
    }
    List<Binding> bindings = new ArrayList<>();
    while (records.hasNext()) {
      restore(draft, bindings, StoredItem.parseFrom(records.next()));
    }
    draft.addBindings(bindings);
    return draft.finish();
  }

  private static void restore(Draft draft, List<Binding> bindings, StoredItem item) {
    switch (item.getKindCase()) {
      case VHOST -> draft.vhost(null, TopologyCodec.edited(null, item.getVhost()));
      case USER -> draft.user(null, TopologyCodec.edited(null, item.getUser()));
      case PERMISSION -> draft.permission(null, TopologyCodec.permission(item.getPermission()));
      case TOPIC_PERMISSION ->
          draft.topicPermission(null, TopologyCodec.topicPermission(item.getTopicPermission()));
      case EXCHANGE -> {
        StoredExchange stored = item.getExchange();
        draft.exchange(null, TopologyCodec.exchange(sharedName(draft, stored.getVhost()), stored));
      }
      case QUEUE -> {
        StoredQueue stored = item.getQueue();
        draft.queue(null, TopologyCodec.queue(sharedName(draft, stored.getVhost()), stored));
      }
      case BINDING -> {
        StoredBinding stored = item.getBinding();
        Exchange source =
            requireNonNull(draft.exchanges.get(stored.getVhost(), stored.getSource()));
        Binding binding = TopologyCodec.binding(source.vhost(), source.name(), stored);
        bindings.add(
            bindings.isEmpty()
                ? binding
                : BindingIndex.sharing(binding, bindings.get(bindings.size() - 1)));
      }
      case POLICY -> draft.policy(null, TopologyCodec.policy(item.getPolicy()));
      case PARAMETER -> draft.parameter(null, TopologyCodec.parameter(item.getParameter()));
      case GLOBAL_PARAMETER ->
          draft.globalParameter(null, TopologyCodec.globalParameter(item.getGlobalParameter()));
      default -> throw TopologyCodec.unknownKind(item);
    }
  }

  private static String sharedName(Draft draft, String vhost) {
    return requireNonNull(draft.vhosts.get(vhost)).name();
  }
}
