package dev.warren.internal.broker.session;

import dev.warren.internal.topology.Labels;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;

/** Checks a consumer's arguments. As in RabbitMQ, those that are unknown are passed over. */
final class ConsumerArguments {
  private ConsumerArguments() {}

  static long priority(Subscription.Terms terms, String vhost) {
    FieldValue priority = terms.arguments().get("x-priority");
    if (terms.arguments().get("x-stream-offset") != null) {
      throw invalid("x-stream-offset", terms, vhost, "it is not a stream");
    }
    if (priority != null && !(priority instanceof FieldValue.Int)) {
      throw invalid(
          "x-priority", terms, vhost, "expected an integer, got " + Labels.typeOf(priority));
    }
    return priority instanceof FieldValue.Int number ? number.value() : 0;
  }

  private static WarrenException invalid(
      String name, Subscription.Terms terms, String vhost, String why) {
    return Session.refused(
        "invalid arg '%s' for %s: %s".formatted(name, Labels.queue(vhost, terms.queue()), why));
  }
}
