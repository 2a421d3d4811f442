package dev.warren.internal.benchmarks.compare;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.MessageProperties;
import dev.warren.internal.benchmarks.harness.Clients;
import dev.warren.internal.benchmarks.harness.Loops;
import dev.warren.internal.benchmarks.harness.Processes;
import dev.warren.internal.benchmarks.harness.Receiver;
import dev.warren.internal.benchmarks.harness.Result;
import dev.warren.internal.benchmarks.harness.Sender;
import dev.warren.internal.benchmarks.harness.Target;
import dev.warren.internal.benchmarks.harness.Windows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** One publisher on one queue. */
final class MessageLoads {
  private static final String NAME = Row.PREFIX;
  private static final int BINDINGS = 10_000;
  private static final int PROBES = 20;
  private static final int BINDERS = 32;
  private static final int WINDOW = 500;
  private static final int SMALL_BYTES = 16;
  private static final int LARGE_BYTES = 1000;

  /** What a binding is made with. */
  private record Rule(String key, Map<String, Object> arguments) {}

  private MessageLoads() {}

  static Result transientMessages(Target target) throws IOException, InterruptedException {
    return onQueue(
        target,
        "classic",
        () -> flow(target, List.of(Sender.Address.ofQueue(NAME)), SMALL_BYTES, 0));
  }

  static Result persistent(Target target, String queueType)
      throws IOException, InterruptedException {
    return onQueue(
        target,
        queueType,
        () -> flow(target, List.of(Sender.Address.ofQueue(NAME)), LARGE_BYTES, WINDOW));
  }

  static Result topic(Target target) throws IOException, InterruptedException {
    return routed(
        target,
        "topic",
        n -> new Rule("orders.u" + n + (n % 2 == 0 ? ".*.created" : ".#"), Map.of()),
        n -> new Sender.Address(NAME, "orders.u" + n + ".eu.created", null));
  }

  static Result headers(Target target) throws IOException, InterruptedException {
    return routed(
        target,
        "headers",
        n -> new Rule("", Map.of("x-match", "all", "region", "eu", "user", "u" + n)),
        MessageLoads::withHeaders);
  }

  static Result filter(Target target) throws IOException, InterruptedException {
    return routed(
        target,
        "amqp-filter",
        n -> new Rule("", Map.of("routingkey", "region = 'eu' AND user = 'u" + n + "'")),
        MessageLoads::withHeaders);
  }

  private static Sender.Address withHeaders(int n) {
    return new Sender.Address(NAME, "", Map.of("region", "eu", "user", "u" + n));
  }

  /** The messages match each binding in turn, in a shuffled order. */
  private static Result routed(
      Target target, String type, IntFunction<Rule> rules, IntFunction<Sender.Address> matching)
      throws IOException, InterruptedException {
    return onQueue(
        target,
        "classic",
        () -> {
          Loops.run(target, 1, 1, (channel, once) -> channel.exchangeDeclare(NAME, type, true));
          Loops.run(
              target,
              BINDERS,
              BINDINGS,
              (channel, n) -> {
                Rule rule = rules.apply((int) n);
                channel.queueBind(NAME, NAME, rule.key(), rule.arguments());
              });
          List<Sender.Address> addresses =
              new ArrayList<>(IntStream.range(0, BINDINGS).mapToObj(matching).toList());
          Collections.shuffle(addresses, new Random(1));
          requireOneCopyOfEach(target, addresses.subList(0, PROBES));
          return flow(target, addresses, SMALL_BYTES, 0);
        });
  }

  private static void requireOneCopyOfEach(Target target, List<Sender.Address> addresses)
      throws IOException {
    Loops.run(
        target,
        1,
        1,
        (channel, once) -> {
          channel.confirmSelect();
          channel.basicPublish(NAME, "matches.nothing", null, new byte[0]);
          for (Sender.Address address : addresses) {
            channel.basicPublish(
                address.exchange(),
                address.key(),
                new AMQP.BasicProperties.Builder().headers(address.headers()).build(),
                new byte[0]);
          }
          channel.waitForConfirmsOrDie();
          int copies = channel.queuePurge(NAME).getMessageCount();
          if (copies != addresses.size()) {
            throw new IOException(
                addresses.size() + " matching messages gave " + copies + " copies");
          }
        });
  }

  /** The rate is that of the messages consumed, from the second node if there is one. */
  private static Result flow(
      Target target, List<Sender.Address> addresses, int bodyBytes, int window)
      throws IOException, InterruptedException {
    Processes broker = target.processes();
    try (var clients = new Clients()) {
      Receiver receiver = Receiver.on(clients.channel(target.uri(1)), NAME, window);
      try (var unused = new Sender(clients.channel(target.uri(0)), addresses, bodyBytes, window)) {
        return Windows.rateOf(receiver::count, broker);
      }
    }
  }

  /**
   * Each sample is a window's 99th percentile, in milliseconds. Nothing consumes, so each confirm
   * needs the disk.
   */
  static Result confirmLatency(Target target) throws IOException, InterruptedException {
    var times = new LinkedBlockingQueue<Long>();
    byte[] body = new byte[LARGE_BYTES];
    Loops.Step publish =
        (channel, number) -> {
          if (number == 0) {
            channel.confirmSelect();
          }
          long startNanos = System.nanoTime();
          channel.basicPublish("", NAME, MessageProperties.MINIMAL_PERSISTENT_BASIC, body);
          channel.waitForConfirmsOrDie();
          times.add(System.nanoTime() - startNanos);
        };
    return onQueue(
        target,
        "classic",
        () -> {
          Processes broker = target.processes();
          try (var loops = new Loops(target, 1, Long.MAX_VALUE, publish)) {
            return Windows.watch(
                loops::done,
                broker,
                () -> {
                  List<Long> window = new ArrayList<>();
                  times.drainTo(window);
                  Collections.sort(window);
                  return window.get(window.size() * 99 / 100) / 1e6;
                });
          }
        });
  }

  private interface Load {
    Result run() throws IOException, InterruptedException;
  }

  private static Result onQueue(Target target, String type, Load load)
      throws IOException, InterruptedException {
    Loops.run(
        target,
        1,
        1,
        (channel, once) ->
            channel.queueDeclare(NAME, true, false, false, Map.of("x-queue-type", type)));
    return load.run();
  }
}
