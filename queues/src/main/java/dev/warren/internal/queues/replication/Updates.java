package dev.warren.internal.queues.replication;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.warren.internal.proto.queues.ReplicaProtos.Enqueued;
import dev.warren.internal.proto.queues.ReplicaProtos.Inventory;
import dev.warren.internal.proto.queues.ReplicaProtos.Published;
import dev.warren.internal.queues.Ledger;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.QueueSettings;
import dev.warren.internal.queues.live.Holdings;
import dev.warren.internal.queues.store.Entry;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.internal.queues.store.Stretch;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** Converts what a leader broadcasts to and from protobuf. */
final class Updates {
  private Updates() {}

  static Enqueued encode(Entry entry, PackedMessage message, QueueSettings settings) {
    Enqueued.Builder out =
        Enqueued.newBuilder()
            .setSequence(entry.sequence)
            .setPriority(entry.priority)
            .setDurable(settings.keeps(message))
            .setMessage(UnsafeByteOperations.unsafeWrap(message.bytes()));
    if (entry.expiresAtMillis != Entry.NEVER) {
      out.setExpiresAtMillis(entry.expiresAtMillis);
    }
    return out.build();
  }

  static Entry entryOf(Enqueued enqueued, PackedMessage message) {
    return new Entry(
        enqueued.getSequence(),
        enqueued.hasExpiresAtMillis() ? enqueued.getExpiresAtMillis() : Entry.NEVER,
        enqueued.getPriority(),
        message.size(),
        message.bodyBytes());
  }

  static Published encode(Ledger.Line line) {
    return Published.newBuilder()
        .setSender(line.stamp().sender())
        .setNumber(line.stamp().number())
        .setFirstUnanswered(line.stamp().firstUnanswered())
        .setRefused(ByteString.copyFrom(line.refused().toByteArray()))
        .build();
  }

  static Ledger.Line decode(Published published) {
    return new Ledger.Line(
        new Publication.Stamp(
            published.getSender(), published.getNumber(), published.getFirstUnanswered()),
        BitSet.valueOf(published.getRefused().toByteArray()));
  }

  static Inventory inventoryOf(Holdings holdings) {
    Inventory.Builder inventory = Inventory.newBuilder().setDoubtfulUpTo(holdings.doubtfulUpTo());
    var sequences = new Sequences.Builder();
    Consumer<Stretch> note =
        stretch -> {
          sequences.add(stretch.from(), stretch.to());
          for (long each = stretch.from(); stretch.returns() != 0 && each < stretch.to(); each++) {
            inventory.putDeliveries(each, stretch.returns());
          }
        };
    List<Stretch> outline = holdings.entries().outline();
    if (outline != null) {
      outline.forEach(note);
    } else {
      holdings.entries().drain().forEachRemaining(entry -> note.accept(Stretch.of(entry)));
    }
    holdings.ledger().lines().forEach(line -> inventory.addLedger(encode(line)));
    return inventory.setSequences(sequences.build()).build();
  }
}
