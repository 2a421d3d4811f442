package dev.warren.internal.routing;

/**
 * What new declarations may use. Exchanges and bindings that exist already route regardless.
 *
 * @param filterExchanges exchanges of the type amqp-filter
 * @param filterActions the actions argument of a filter binding
 * @param filterBodyFields body fields in filters and actions
 */
public record RoutingFeatures(
    boolean filterExchanges, boolean filterActions, boolean filterBodyFields) {
  /** Everything but the experimental body fields. */
  public static final RoutingFeatures DEFAULT = new RoutingFeatures(true, true, false);

  public static final RoutingFeatures ALL = new RoutingFeatures(true, true, true);
}
