package dev.warren.internal.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.rabbitmq.client.AMQP.BasicProperties;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Turns a seed into operations.
 *
 * <p>AMQP leaves the order between two queues, or two channels, open. So that a script has one
 * right outcome, each client has one channel and consumes from one queue, and no two queues
 * dead-letter to the same place.
 */
final class Script {
  static final int CLIENTS = 4;
  private static final int RANDOM_OPERATIONS = 60;

  private final Dice dice;
  private final TopologyOperations topology;
  private int published;
  private int consumers;

  private Script(long seed) {
    dice = new Dice(seed);
    topology = new TopologyOperations(dice);
  }

  static List<Operation> of(long seed) {
    return new Script(seed).write();
  }

  private List<Operation> write() {
    List<Operation> script = new ArrayList<>();
    Names.QUEUES.forEach(queue -> script.add(topology.declareQueue(dice.below(CLIENTS), queue)));
    Names.EXCHANGES.forEach(exchange -> script.add(topology.declareExchange(0, exchange)));
    for (int i = 0; i < 5; i++) {
      script.add(topology.bind(dice.below(CLIENTS)));
    }
    for (int i = 0; i < RANDOM_OPERATIONS; i++) {
      // Favouring one client gives it histories long enough to matter.
      script.add(next(dice.percent(40) ? 0 : dice.below(CLIENTS)));
    }
    for (int client = 0; client < CLIENTS; client++) {
      script.add(new Operation(client, "channel.close", Client::closeChannel));
    }
    Stream.concat(Names.QUEUES.stream(), Names.deadLetters().stream())
        .forEach(queue -> script.add(new Operation(0, "drain " + queue, c -> c.drain(queue))));
    return script;
  }

  private Operation next(int client) {
    int roll = dice.below(100);
    if (roll < 36) {
      return publish(client);
    } else if (roll < 50) {
      return topology.any(client);
    } else if (roll < 62) {
      String queue = dice.among(dice.percent(85) ? Names.QUEUES : Names.deadLetters());
      boolean noAck = dice.percent(20);
      return new Operation(
          client, "basic.get " + queue + " no-ack=" + noAck, c -> c.get(queue, noAck));
    } else if (roll < 70) {
      return consume(client);
    } else if (roll < 85) {
      return settle(client);
    }
    return control(client);
  }

  private Operation publish(int client) {
    boolean direct = dice.percent(55);
    String exchange = direct ? "" : dice.among(Names.EXCHANGES);
    Supplier<String> keys =
        () -> direct ? dice.among(Names.QUEUES) : dice.oneOf("a", "b", "a.b", "c", "");
    String key = keys.get();
    Map<String, Object> headers = new TreeMap<>();
    for (String copies : List.of("CC", "BCC")) {
      if (dice.percent(15)) {
        boolean malformed = dice.percent(5);
        String copy = keys.get();
        // RabbitMQ reorders the keys in x-death when BCC repeats the message's own.
        if (!copies.equals("BCC") || !copy.equals(key) || !headers.containsKey("CC")) {
          headers.put(copies, malformed ? copy : List.of(copy));
        }
      }
    }
    if (dice.percent(40)) {
      headers.put(dice.oneOf("h", "x-h"), dice.below(2));
    }
    BasicProperties properties =
        new BasicProperties.Builder()
            .headers(headers.isEmpty() ? null : headers)
            .deliveryMode(dice.percent(50) ? null : 1 + dice.below(2))
            .priority(dice.percent(50) ? null : dice.below(6))
            .expiration(
                dice.percent(85) ? null : dice.oneOf("0", "0", "3600000", "3600000", "soon"))
            .userId(dice.percent(99) ? null : "diff.nobody")
            .build();
    boolean mandatory = dice.percent(40);
    published++;
    String body = "m" + published + ".".repeat(dice.below(12));
    return new Operation(
        client,
        "basic.publish exchange='%s' key='%s' mandatory=%s %s"
            .formatted(
                exchange, key, mandatory, Messages.describe(properties, body.getBytes(UTF_8))),
        c -> c.publish(exchange, key, mandatory, properties, body));
  }

  private Operation consume(int client) {
    // The last client shares the first one's queue.
    String queue = Names.QUEUES.get(client % Names.QUEUES.size());
    if (topology.mayDropHead(queue)) {
      return publish(client);
    }
    if (dice.percent(95)) {
      consumers++;
    }
    String tag = "c" + consumers;
    boolean noAck = dice.percent(20);
    boolean exclusive = dice.percent(12);
    Map<String, Object> arguments =
        dice.percent(25) ? Map.of("x-priority", dice.below(3) - 1) : Map.of();
    return new Operation(
        client,
        "basic.consume %s tag=%s no-ack=%s exclusive=%s %s"
            .formatted(queue, tag, noAck, exclusive, arguments),
        c -> c.consume(queue, tag, noAck, exclusive, arguments));
  }

  private Operation settle(int client) {
    Client.Verdict verdict = dice.among(List.of(Client.Verdict.values()));
    boolean multiple = verdict != Client.Verdict.REJECT && dice.percent(35);
    boolean requeue = verdict != Client.Verdict.ACK && dice.percent(45);
    String what = "%s multiple=%s requeue=%s ".formatted(verdict, multiple, requeue);
    if (dice.percent(12)) {
      long tag = dice.among(List.of(0L, 1L, 2L, 999L));
      return new Operation(
          client, what + "tag " + tag, c -> c.settle(verdict, tag, multiple, requeue));
    }
    int choice = dice.below(8);
    String queue = dice.among(Names.QUEUES);
    return new Operation(
        client,
        what
            + "held delivery "
            + choice
            + " (modulo their number), or with none basic.get "
            + queue,
        c ->
            c.holdsDeliveries()
                ? c.settleHeld(verdict, choice, multiple, requeue)
                : c.get(queue, false));
  }

  private Operation control(int client) {
    int prefetch = dice.below(4);
    boolean global = dice.percent(30);
    return switch (dice.below(16)) {
      case 0, 1, 2 ->
          new Operation(
              client, "basic.qos " + prefetch + " global=" + global, c -> c.qos(prefetch, global));
      case 3, 4 -> new Operation(client, "basic.cancel the oldest consumer", Client::cancelOldest);
      case 5 -> new Operation(client, "basic.recover", Client::recover);
      case 6, 7, 8 -> new Operation(client, "confirm.select", c -> c.channel().confirmSelect());
      case 9 -> new Operation(client, "tx.select", Client::startTransactions);
      case 10, 11, 12 -> new Operation(client, "tx.commit", c -> c.endTransaction(true));
      case 13 -> new Operation(client, "tx.rollback", c -> c.endTransaction(false));
      case 14 -> new Operation(client, "channel.close", Client::closeChannel);
      default -> new Operation(client, "connection.close", Client::closeConnection);
    };
  }
}
