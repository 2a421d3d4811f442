package dev.warren.model;

/** A route out of an exchange. Every component, the arguments included, is part of its identity. */
public record Binding(
    String vhost, String source, Destination destination, String routingKey, FieldTable arguments)
    implements Comparable<Binding> {
  @Override
  public int compareTo(Binding other) {
    int order = vhost.compareTo(other.vhost);
    if (order == 0) {
      order = source.compareTo(other.source);
    }
    if (order == 0) {
      order = destination.compareTo(other.destination);
    }
    if (order == 0) {
      order = routingKey.compareTo(other.routingKey);
    }
    return order != 0 ? order : arguments.compareTo(other.arguments);
  }
}
