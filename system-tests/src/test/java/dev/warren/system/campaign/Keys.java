package dev.warren.system.campaign;

import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The parameter and the exchange that all metadata clients contend for. They move on to new ones
 * now and then, which keeps each key's history short enough to search. Thread-safe.
 */
final class Keys {
  static final String PARAMETER = "parameter.";
  static final String EXCHANGE = "exchange.";
  static final String FLAG = "flag.";

  private static final int WRITES_EACH = 60;

  private final AtomicLong writes = new AtomicLong();

  record Write(String key, Cell.Action action, String argument) {}

  String parameter() {
    return PARAMETER + writes.get() / WRITES_EACH;
  }

  String exchange() {
    return EXCHANGE + writes.get() / WRITES_EACH;
  }

  Write nextOfParameter(Random random) {
    long unique = writes.incrementAndGet();
    return random.nextInt(4) == 0
        ? new Write(parameter(), Cell.Action.DELETE, "")
        : new Write(parameter(), Cell.Action.SET, "v" + unique);
  }

  Write nextOfExchange(Random random) {
    writes.incrementAndGet();
    return switch (random.nextInt(6)) {
      case 0, 1 ->
          new Write(exchange(), Cell.Action.DECLARE, random.nextBoolean() ? "direct" : "topic");
      case 2, 3 -> new Write(exchange(), Cell.Action.BIND, "");
      case 4 -> new Write(exchange(), Cell.Action.UNBIND, "");
      default -> new Write(exchange(), Cell.Action.DELETE, "");
    };
  }
}
