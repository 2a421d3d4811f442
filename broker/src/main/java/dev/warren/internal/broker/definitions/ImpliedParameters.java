package dev.warren.internal.broker.definitions;

import dev.warren.internal.topology.Parameter;
import dev.warren.internal.topology.Topology;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What RabbitMQ keeps as runtime parameters and Warren does not: limits and operator policies. */
public final class ImpliedParameters {
  private ImpliedParameters() {}

  /** Of one vhost, or of all for null. It authorises nothing. */
  public static Stream<Parameter> of(Topology topology, @Nullable String vhost) {
    return new ExportRows(topology, null)
        .impliedParameters()
        .filter(each -> vhost == null || each.vhost().equals(vhost));
  }
}
