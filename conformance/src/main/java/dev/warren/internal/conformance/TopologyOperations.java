package dev.warren.internal.conformance;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Makes the operations on queues, exchanges and bindings. */
final class TopologyOperations {
  private static final List<Map.Entry<String, Object>> INVALID_ARGUMENTS =
      List.of(
          Map.entry("x-message-ttl", -1),
          Map.entry("x-message-ttl", "1"),
          Map.entry("x-expires", 0),
          Map.entry("x-max-length", -1),
          Map.entry("x-max-length-bytes", true),
          Map.entry("x-max-priority", 256),
          Map.entry("x-overflow", "spill"),
          Map.entry("x-dead-letter-exchange", 1),
          Map.entry("x-single-active-consumer", "yes"));

  private final Dice dice;
  private final String withoutConsumers;
  // Most redeclarations and unbinds repeat an earlier operation, or nearly all would be refused.
  private final Map<String, Operation> declarations = new HashMap<>();
  private final List<Operation.Action> unbinds = new ArrayList<>();
  private final List<String> bindings = new ArrayList<>();

  TopologyOperations(Dice dice) {
    this.dice = dice;
    withoutConsumers = dice.percent(50) ? dice.among(Names.QUEUES) : "";
  }

  /**
   * Only a queue without consumers drops its head. Warren offers requeued messages to consumers
   * before it applies the limit, and RabbitMQ afterwards.
   */
  boolean mayDropHead(String queue) {
    return queue.equals(withoutConsumers);
  }

  Operation declareQueue(int client, String queue) {
    return repeatOrReplace(client, queue, () -> newQueue(client, queue));
  }

  Operation declareExchange(int client, String exchange) {
    return repeatOrReplace(client, exchange, () -> newExchange(client, exchange));
  }

  private Operation repeatOrReplace(int client, String name, Supplier<Operation> fresh) {
    Operation earlier = declarations.get(name);
    if (earlier != null && dice.percent(70)) {
      return new Operation(client, earlier.description(), earlier.action());
    }
    Operation declaration = fresh.get();
    declarations.putIfAbsent(name, declaration);
    return declaration;
  }

  private Operation newQueue(int client, String queue) {
    boolean durable = dice.percent(50);
    boolean exclusive = dice.percent(8);
    boolean autoDelete = dice.percent(10);
    Map<String, Object> arguments = queueArguments(queue);
    return new Operation(
        client,
        "queue.declare %s durable=%s exclusive=%s auto-delete=%s %s"
            .formatted(queue, durable, exclusive, autoDelete, arguments),
        c -> {
          var reply = c.channel().queueDeclare(queue, durable, exclusive, autoDelete, arguments);
          c.declared(queue);
          return reply;
        });
  }

  private Map<String, Object> queueArguments(String queue) {
    Map<String, Object> arguments = new TreeMap<>();
    if (dice.percent(20)) {
      arguments.put("x-message-ttl", dice.percent(60) ? 0 : 3_600_000);
    }
    if (dice.percent(mayDropHead(queue) ? 80 : 20)) {
      arguments.put("x-max-length", dice.below(5));
    }
    if (dice.percent(15)) {
      arguments.put("x-max-length-bytes", dice.below(40));
    }
    boolean limited =
        arguments.containsKey("x-max-length") || arguments.containsKey("x-max-length-bytes");
    if (limited && !mayDropHead(queue)) {
      arguments.put("x-overflow", dice.oneOf("reject-publish", "reject-publish-dlx"));
    } else if (dice.percent(20)) {
      arguments.put("x-overflow", dice.oneOf("drop-head", "reject-publish", "reject-publish-dlx"));
    }
    if (dice.percent(25)) {
      arguments.put("x-max-priority", 1 + dice.below(4));
    }
    if (dice.percent(15)) {
      arguments.put("x-single-active-consumer", true);
    }
    if (dice.percent(50)) {
      arguments.put("x-dead-letter-exchange", Names.deadLettersOf(queue));
      if (dice.percent(40)) {
        arguments.put("x-dead-letter-routing-key", "dead");
      }
    } else if (dice.percent(30)) {
      arguments.put("x-dead-letter-exchange", "");
      arguments.put("x-dead-letter-routing-key", queue);
    }
    if (dice.percent(5)) {
      var invalid = dice.among(INVALID_ARGUMENTS);
      arguments.put(invalid.getKey(), invalid.getValue());
    }
    return arguments;
  }

  private Operation newExchange(int client, String exchange) {
    String type = dice.percent(3) ? "unknown" : dice.oneOf("direct", "fanout", "topic", "headers");
    boolean durable = dice.percent(50);
    boolean autoDelete = dice.percent(15);
    boolean internal = dice.percent(6);
    Map<String, Object> arguments =
        dice.percent(30) ? Map.of("alternate-exchange", dice.among(Names.EXCHANGES)) : Map.of();
    return new Operation(
        client,
        "exchange.declare %s %s durable=%s auto-delete=%s internal=%s %s"
            .formatted(exchange, type, durable, autoDelete, internal, arguments),
        c -> c.channel().exchangeDeclare(exchange, type, durable, autoDelete, internal, arguments));
  }

  Operation bind(int client) {
    String source = dice.percent(3) ? "" : dice.among(Names.EXCHANGES);
    boolean toQueue = dice.percent(75);
    String target = dice.among(toQueue ? Names.QUEUES : Names.EXCHANGES);
    String key = dice.oneOf("a", "b", "a.b", "a.*", "#", "#.b", "");
    Map<String, Object> arguments = new TreeMap<>();
    if (dice.percent(35)) {
      arguments.put("x-match", dice.oneOf("all", "any", "all-with-x", "any-with-x", "some"));
      arguments.put(dice.oneOf("h", "x-h"), dice.below(2));
    }
    String binding = "%s to %s key='%s' %s".formatted(source, target, key, arguments);
    bindings.add(binding);
    unbinds.add(
        c ->
            toQueue
                ? c.channel().queueUnbind(target, source, key, arguments)
                : c.channel().exchangeUnbind(target, source, key, arguments));
    return new Operation(
        client,
        "bind " + binding,
        c ->
            toQueue
                ? c.channel().queueBind(target, source, key, arguments)
                : c.channel().exchangeBind(target, source, key, arguments));
  }

  Operation any(int client) {
    String queue = dice.among(Names.QUEUES);
    String exchange = dice.among(Names.EXCHANGES);
    boolean ifUnused = dice.percent(50);
    boolean ifEmpty = dice.percent(50);
    int earlier = dice.below(bindings.size());
    return switch (dice.below(15)) {
      case 0, 1, 2, 3 -> declareQueue(client, queue);
      case 4, 5 -> declareExchange(client, exchange);
      case 6, 7, 8 -> bind(client);
      case 9 -> new Operation(client, "unbind " + bindings.get(earlier), unbinds.get(earlier));
      case 10 ->
          new Operation(
              client,
              "queue.declare passive " + queue,
              c -> c.channel().queueDeclarePassive(queue));
      case 11 ->
          new Operation(
              client,
              "exchange.declare passive " + exchange,
              c -> c.channel().exchangeDeclarePassive(exchange));
      case 12 ->
          new Operation(
              client,
              "queue.delete %s if-unused=%s if-empty=%s".formatted(queue, ifUnused, ifEmpty),
              c -> c.channel().queueDelete(queue, ifUnused, ifEmpty));
      case 13 ->
          new Operation(
              client,
              "exchange.delete %s if-unused=%s".formatted(exchange, ifUnused),
              c -> c.channel().exchangeDelete(exchange, ifUnused));
      default -> new Operation(client, "queue.purge " + queue, c -> c.channel().queuePurge(queue));
    };
  }
}
