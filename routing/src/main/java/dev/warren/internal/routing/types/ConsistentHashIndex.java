package dev.warren.internal.routing.types;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.index.Chain;
import dev.warren.internal.routing.index.ShrinkingMap;
import dev.warren.internal.routing.support.Arguments;
import dev.warren.internal.routing.support.ValueText;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.WarrenException;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.Matches;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Weighted rendezvous hashing: each destination draws a number from the hashed value and its own
 * name, and the lowest wins. The draws are independent, so the order of binding plays no part, and
 * a change moves only the keys that the changed destination wins or loses.
 */
final class ConsistentHashIndex implements BindingIndex {
  /** Reads what is hashed. */
  interface Subject {
    @Nullable FieldValue of(Message message);
  }

  private record Weighted(Binding binding, long weight) {}

  private static final Comparator<Weighted> HEAVIEST_FIRST =
      Comparator.comparingLong(Weighted::weight).reversed().thenComparing(Weighted::binding);

  /** A destination counts once, however many bindings lead to it. */
  private static final class Contender extends Chain.Link<Contender> {
    final long seed;
    final TreeSet<Weighted> bindings = new TreeSet<>(HEAVIEST_FIRST);
    volatile Weighted counted;

    Contender(Weighted first) {
      Destination destination = first.binding().destination();
      seed = StableHash.of(destination.kind().name() + ":" + destination.name());
      counted = first;
    }
  }

  private final String subjectName;
  private final Subject subject;
  private final Chain<Contender> contenders = new Chain<>();
  private final ShrinkingMap<Destination, Contender> byDestination = new ShrinkingMap<>();

  ConsistentHashIndex(String subjectName, Subject subject) {
    this.subjectName = subjectName;
    this.subject = subject;
  }

  static long weight(Binding binding) {
    String refusal =
        "the binding key is the weight, and must be an integer greater than 0, not "
            + UserText.quote(binding.routingKey());
    try {
      long weight = Long.parseLong(binding.routingKey());
      if (weight <= 0) {
        throw Arguments.invalid(refusal);
      }
      return weight;
    } catch (NumberFormatException e) {
      throw new WarrenException(ErrorCode.INVALID_ARGUMENT, refusal, e);
    }
  }

  @Override
  public void add(Binding binding) {
    Weighted weighted = new Weighted(binding, weight(binding));
    Contender contender = byDestination.get(binding.destination());
    if (contender == null) {
      contender = new Contender(weighted);
      byDestination.put(binding.destination(), contender);
      contenders.link(contender);
    }
    contender.bindings.add(weighted);
    contender.counted = contender.bindings.first();
  }

  @Override
  public void remove(Binding binding) {
    Contender contender = requireNonNull(byDestination.get(binding.destination()));
    contender.bindings.remove(new Weighted(binding, weight(binding)));
    if (contender.bindings.isEmpty()) {
      byDestination.remove(binding.destination());
      contenders.unlink(contender);
    } else {
      contender.counted = contender.bindings.first();
    }
  }

  @Override
  public void match(Message message, List<String> routingKeys, Matches matches) {
    long hash = StableHash.of(subject.of(message));
    Binding winner = null;
    double lowest = Double.POSITIVE_INFINITY;
    for (Contender each = contenders.first(); each != null; each = each.next()) {
      Weighted counted = each.counted;
      double uniform = ((StableHash.mix(hash ^ each.seed) >>> 11) + 1) * 0x1p-53;
      // -log(u) is at least 1 - u, which rules most contenders out without the logarithm.
      if ((1 - uniform) / (double) counted.weight() > lowest) {
        continue;
      }
      double draw = -StrictMath.log(uniform) / (double) counted.weight();
      if (winner == null
          || draw < lowest
          || (draw == lowest && counted.binding().compareTo(winner) < 0)) {
        winner = counted.binding();
        lowest = draw;
      }
    }
    if (winner != null) {
      matches.add(winner);
    }
  }

  @Override
  public String explain(
      Binding binding, Message message, List<String> routingKeys, boolean matched) {
    Contender contender = byDestination.get(binding.destination());
    if (!matched && contender != null && !contender.counted.binding().equals(binding)) {
      return "only one binding to a destination counts, the one with the greatest weight";
    }
    return "%s is %s, which hashes to %s destination"
        .formatted(subjectName, ValueText.of(subject.of(message)), matched ? "this" : "another");
  }
}
