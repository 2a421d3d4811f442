package dev.warren.internal.broker;

import dev.warren.auth.Access;
import dev.warren.internal.common.UserText;
import dev.warren.internal.topology.Items;
import dev.warren.internal.topology.Key;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Rows;
import dev.warren.internal.topology.Topology;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.WarrenException;
import java.util.NavigableSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Bindings. Changing one takes write on its destination, and read on its source and its topic. */
public final class Bindings {
  private final Requests requests;

  /** Selects bindings. What is null stands for all. */
  public record Filter(
      @Nullable String vhost, @Nullable String source, @Nullable Destination destination) {
    public static Filter in(@Nullable String vhost) {
      return new Filter(vhost, null, null);
    }
  }

  Bindings(Requests requests) {
    this.requests = requests;
  }

  public CompletableFuture<Done> bind(Call call, Binding binding) {
    return bind(call, binding, "");
  }

  /** Refuses a source of any other type, unless the type is empty. */
  public CompletableFuture<Done> bind(Call call, Binding binding, String sourceType) {
    return requests.write(
        "bind",
        call,
        binding.arguments(),
        request -> {
          authorise(request, binding);
          Exchange source = request.exchange(binding.vhost(), binding.source());
          if (!sourceType.isEmpty() && !sourceType.equals(source.type())) {
            throw new WarrenException(
                ErrorCode.PRECONDITION_FAILED,
                "%s has the type %s, and this binding needs %s; declare an exchange of that type, and bind it to this one with --to-exchange"
                    .formatted(
                        Labels.exchange(source.vhost(), source.name()),
                        UserText.quote(source.type()),
                        UserText.quote(sourceType)));
          }
          requireDestination(request, binding);
          return Commands.put(request.checks().binding(source, binding));
        });
  }

  public CompletableFuture<Done> unbind(Call call, Binding binding) {
    return requests.write(
        "unbind",
        call,
        binding.arguments(),
        request -> {
          authorise(request, binding);
          return Commands.delete(Items.of(binding, ""));
        });
  }

  /** In the order of {@link Binding}, with the default exchange's binding to each queue. */
  public CompletableFuture<Page<Binding>> list(Call call, Filter filter, PageRequest page) {
    return requests.list(
        "list_bindings",
        call,
        page,
        (request, pager) -> {
          request.lookInto(filter.vhost());
          Topology topology = request.topology();
          return pager.bindings(
              filter.vhost(),
              (vhost, last) ->
                  Stream.concat(
                          implied(topology, vhost, filter, last),
                          declared(topology, vhost, filter, last))
                      .filter(
                          each ->
                              filter.source() == null || filter.source().equals(each.source())));
        });
  }

  /**
   * As in RabbitMQ, its absence comes after a use of the default exchange, and before the
   * arguments.
   */
  private static void requireDestination(Request request, Binding binding) {
    Destination end = binding.destination();
    if (binding.source().isEmpty()) {
      return;
    }
    if (end.kind() == Destination.Kind.QUEUE) {
      request.queue(binding.vhost(), end.name());
    } else {
      request.exchange(binding.vhost(), end.name());
    }
  }

  private static void authorise(Request request, Binding binding) {
    String vhost = binding.vhost();
    request.lookInto(vhost);
    request.guard().require(Access.WRITE, vhost, binding.destination());
    request.guard().require(Access.READ, vhost, Destination.exchange(binding.source()));
    Exchange source = request.topology().exchanges().get(vhost, binding.source());
    if (source != null) {
      request.guard().requireTopic(Access.READ, source, binding.routingKey());
    }
  }

  private static Stream<Binding> implied(
      Topology topology, String vhost, Filter filter, @Nullable Binding last) {
    Destination only = filter.destination();
    if ((filter.source() != null && !filter.source().isEmpty())
        || (only != null && only.kind() != Destination.Kind.QUEUE)
        || (last != null && !last.source().isEmpty())) {
      return Stream.empty();
    }
    Rows<Queue> queues =
        only == null ? topology.queues().under(vhost) : topology.queues().under(vhost, only.name());
    return (last == null ? queues : queues.after(Key.of(vhost, last.destination().name())))
        .stream()
            .map(
                q ->
                    new Binding(
                        vhost, "", Destination.queue(q.name()), q.name(), FieldTable.EMPTY));
  }

  private static Stream<Binding> declared(
      Topology topology, String vhost, Filter filter, @Nullable Binding last) {
    NavigableSet<Binding> bindings;
    if (filter.destination() != null) {
      bindings = topology.bindings().to(vhost, filter.destination());
    } else if (filter.source() != null) {
      bindings = topology.bindings().from(vhost, filter.source());
    } else {
      bindings = topology.bindings().in(vhost);
    }
    return (last == null ? bindings : bindings.tailSet(last, false)).stream();
  }
}
