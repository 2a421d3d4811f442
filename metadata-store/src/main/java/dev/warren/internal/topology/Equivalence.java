package dev.warren.internal.topology;

import dev.warren.internal.proto.topology.TopologyReply;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Compares a redeclaration with what exists, and keeps the first difference. */
final class Equivalence {
  private final Supplier<String> label;
  private TopologyReply reply = Replies.UNCHANGED;

  Equivalence(Supplier<String> label) {
    this.label = label;
  }

  Equivalence flag(String name, boolean received, boolean current) {
    return value(name, FieldValue.of(received), FieldValue.of(current));
  }

  Equivalence arguments(List<String> names, FieldTable received, FieldTable current) {
    names.forEach(name -> value(name, received.get(name), current.get(name)));
    return this;
  }

  Equivalence value(String name, @Nullable FieldValue received, @Nullable FieldValue current) {
    if (!Replies.isRefusal(reply) && !Objects.equals(received, current)) {
      boolean alike =
          received != null
              && current != null
              && Labels.typeOf(received).equals(Labels.typeOf(current));
      reply =
          Replies.conflict(
              "inequivalent arg '%s' for %s: received %s but current is %s"
                  .formatted(name, label.get(), show(received, alike), show(current, alike)));
    }
    return this;
  }

  TopologyReply reply() {
    return reply;
  }

  private static String show(@Nullable FieldValue value, boolean alike) {
    if (value == null) {
      return "none";
    }
    return alike
        ? Labels.value(value)
        : "the value " + Labels.value(value) + " of type '" + Labels.typeOf(value) + "'";
  }
}
