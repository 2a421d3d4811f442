package dev.warren.internal.routing;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.filter.FilterType;
import dev.warren.internal.routing.support.Arguments;
import dev.warren.internal.routing.types.ConsistentHashType;
import dev.warren.internal.routing.types.DirectType;
import dev.warren.internal.routing.types.FanoutType;
import dev.warren.internal.routing.types.HeadersType;
import dev.warren.internal.routing.types.TopicType;
import dev.warren.model.Binding;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.WarrenException;
import dev.warren.routing.ExchangeType;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The exchange types of one node: the built-in ones and the plugins. Safe for any thread. */
public final class ExchangeTypes implements AutoCloseable {
  private final SortedMap<String, ExchangeType> byName = new TreeMap<>();
  private final Plugins plugins;

  private ExchangeTypes(Plugins plugins) {
    this.plugins = plugins;
    List.of(
            new DirectType(),
            new FanoutType(),
            new TopicType(),
            new HeadersType(),
            new FilterType(),
            new ConsistentHashType())
        .forEach(this::register);
    plugins.forEach(ExchangeType.class, "exchange type", this::register);
  }

  /**
   * Loads the built-in types, those on the class path, and those in the folder's jars.
   *
   * @throws WarrenException if the folder or a jar in it is unusable, or two types share a name
   */
  public static ExchangeTypes load(@Nullable Path pluginsDir) {
    Plugins plugins = Plugins.open(pluginsDir);
    try {
      return new ExchangeTypes(plugins);
    } catch (RuntimeException e) {
      plugins.close();
      throw e;
    }
  }

  /** For the plugins' other interfaces. They are closed with this. */
  public Plugins plugins() {
    return plugins;
  }

  public Optional<ExchangeType> find(String name) {
    return Optional.ofNullable(byName.get(name));
  }

  /** The names in alphabetical order. */
  public List<String> names() {
    return List.copyOf(byName.keySet());
  }

  /**
   * Checks an exchange before its declaration is submitted.
   *
   * @throws WarrenException UNSUPPORTED for an unknown type, INVALID_ARGUMENT for bad arguments,
   *     INTERNAL for a faulty plugin
   */
  public void validateExchange(Exchange exchange) {
    ExchangeType type = typeOf(exchange);
    Arguments.text(exchange.arguments(), "alternate-exchange");
    guarded(exchange, () -> type.validateExchange(exchange));
  }

  /** Checks a binding, refusing as {@link #validateExchange} does, and says what it uses. */
  public FilterType.Usage validateBinding(Exchange source, Binding binding) {
    ExchangeType type = typeOf(source);
    if (!(type instanceof FilterType filter)) {
      guarded(source, () -> type.validateBinding(source, binding));
      return new FilterType.Usage(false, false);
    }
    return filter.inspect(source, binding);
  }

  @Override
  public void close() {
    plugins.close();
  }

  private void register(ExchangeType type) {
    String name = type.name();
    if (name == null || name.isEmpty()) {
      throw Arguments.invalid(
          "the exchange type " + Plugins.describe(type.getClass()) + " has no name");
    }
    ExchangeType earlier = byName.putIfAbsent(name, type);
    if (earlier != null) {
      throw Arguments.invalid(
          "two exchange types are named %s: %s and %s"
              .formatted(
                  UserText.quote(name),
                  Plugins.describe(earlier.getClass()),
                  Plugins.describe(type.getClass())));
    }
  }

  private ExchangeType typeOf(Exchange exchange) {
    ExchangeType type = byName.get(exchange.type());
    if (type == null) {
      throw new WarrenException(
          ErrorCode.UNSUPPORTED,
          "unknown exchange type %s; this node has %s"
              .formatted(UserText.quote(exchange.type()), String.join(", ", names())));
    }
    return type;
  }

  private static void guarded(Exchange exchange, Runnable validation) {
    try {
      validation.run();
    } catch (WarrenException refusal) {
      throw refusal;
    } catch (Throwable e) {
      throw new WarrenException(
          ErrorCode.INTERNAL,
          "the exchange type %s failed while validating: %s"
              .formatted(UserText.quote(exchange.type()), UserText.quote(e.toString())),
          e);
    }
  }
}
