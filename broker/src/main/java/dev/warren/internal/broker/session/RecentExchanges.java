package dev.warren.internal.broker.session;

import dev.warren.internal.common.Deadline;
import dev.warren.model.Exchange;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Auto-delete exchanges that a client has just declared again, and not yet bound to. A client that
 * fails over does that while its former queue still exists. When that queue goes it takes the
 * exchange with it, and the exchange is then declared once more on the client's behalf.
 */
final class RecentExchanges {
  private static final int KEPT_MAX = 256;
  private static final Duration LIFE = Duration.ofSeconds(30);

  private record Recent(Exchange exchange, Deadline end) {}

  private final Map<String, Recent> byName = new LinkedHashMap<>();

  void add(Exchange exchange) {
    byName.put(exchange.name(), new Recent(exchange, Deadline.after(LIFE)));
    if (byName.size() > KEPT_MAX) {
      byName.remove(byName.keySet().iterator().next());
    }
  }

  @Nullable Exchange take(String name) {
    Recent recent = byName.remove(name);
    return recent == null || recent.end().hasPassed() ? null : recent.exchange();
  }

  /** The client has removed something itself, and should see what follows from that. */
  void clear() {
    byName.clear();
  }
}
