package dev.warren.internal.routing.types;

import dev.warren.internal.common.UserText;
import java.util.List;

/** Names a message's routing keys in explanations. */
final class KeyText {
  private KeyText() {}

  static String one(List<String> routingKeys, String key) {
    return (key.equals(routingKeys.get(0)) ? "the routing key " : "the CC or BCC key ")
        + UserText.quote(key);
  }

  static String all(List<String> routingKeys) {
    return one(routingKeys, routingKeys.get(0))
        + (routingKeys.size() > 1 ? " and every CC and BCC key" : "");
  }
}
