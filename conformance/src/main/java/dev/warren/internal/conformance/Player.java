package dev.warren.internal.conformance;

import static java.util.Objects.requireNonNull;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeoutException;

/** Plays a script against one broker, and lets the broker come to rest after every operation. */
final class Player {
  private static final Duration CONFIRM_TIMEOUT = Duration.ofSeconds(10);

  private final Observations seen = new Observations();
  // An exclusive queue can be inspected only by the client that declared it.
  private final Map<String, Client> declarers = new TreeMap<>();
  private final List<Client> clients = new ArrayList<>();
  private final int quietRounds;
  private Map<String, String> counts = Map.of();

  /** The broker is at rest when {@code quietRounds} inspections in a row find nothing new. */
  Player(Target target, int quietRounds) {
    this.quietRounds = quietRounds;
    for (int number = 0; number < Script.CLIENTS; number++) {
      clients.add(new Client(number, target, seen, declarers));
    }
  }

  /** For each operation, what the clients saw. */
  List<List<String>> play(List<Operation> script) throws IOException, TimeoutException {
    try {
      removeEverything();
      declareDeadLetterQueues();
      List<List<String>> transcript = new ArrayList<>();
      for (Operation operation : script) {
        transcript.add(perform(operation));
      }
      return transcript;
    } finally {
      closeConnections();
      removeEverything();
      closeConnections();
    }
  }

  private List<String> perform(Operation operation) throws IOException, TimeoutException {
    Client client = clients.get(operation.client());
    try {
      String reply = operation.action().perform(client).toString();
      if (reply.equals(Client.SKIPPED)) {
        return List.of(reply);
      }
      seen.add("reply", reply);
    } catch (IOException | ShutdownSignalException e) {
      if (!client.wasClosedByBroker()) {
        throw e;
      }
    }
    client.synchronize();
    awaitRest();
    seen.add("queues (ready/consumers)", counts.toString());
    return seen.take();
  }

  private void awaitRest() throws IOException, TimeoutException {
    long confirmDeadline = System.nanoTime() + CONFIRM_TIMEOUT.toNanos();
    int quiet = 0;
    while (quiet < quietRounds) {
      long before = seen.total();
      Map<String, String> latest = countQueues();
      boolean confirmDue = false;
      for (Client client : clients) {
        client.synchronize();
        confirmDue |= client.awaitsConfirms() && System.nanoTime() - confirmDeadline < 0;
      }
      quiet = latest.equals(counts) && seen.total() == before && !confirmDue ? quiet + 1 : 0;
      counts = latest;
    }
  }

  private Map<String, String> countQueues() throws IOException, TimeoutException {
    Map<String, String> found = new TreeMap<>();
    for (String queue : List.copyOf(declarers.keySet())) {
      Channel probe = requireNonNull(declarers.get(queue)).probe();
      try {
        AMQP.Queue.DeclareOk reply = probe.queueDeclarePassive(queue);
        found.put(queue, reply.getMessageCount() + "/" + reply.getConsumerCount());
      } catch (IOException e) {
        if (probe.isOpen()) {
          throw e;
        }
        // 405 means that a closed connection's exclusive queue has not gone yet.
        if (probe.getCloseReason().getReason() instanceof AMQP.Channel.Close close
            && close.getReplyCode() == AMQP.RESOURCE_LOCKED) {
          found.put(queue, "locked");
        } else {
          declarers.remove(queue);
        }
      }
    }
    return found;
  }

  private void declareDeadLetterQueues() throws IOException, TimeoutException {
    Client client = clients.get(0);
    for (String name : Names.deadLetters()) {
      client.probe().exchangeDeclare(name, "fanout");
      client.probe().queueDeclare(name, true, false, false, null);
      client.probe().queueBind(name, name, "");
      client.declared(name);
    }
  }

  private void removeEverything() throws IOException, TimeoutException {
    Channel channel = clients.get(0).probe();
    for (String name : Names.deadLetters()) {
      channel.queueDelete(name);
      channel.exchangeDelete(name);
    }
    for (String queue : Names.QUEUES) {
      channel.queueDelete(queue);
    }
    for (String exchange : Names.EXCHANGES) {
      channel.exchangeDelete(exchange);
    }
  }

  private void closeConnections() throws IOException {
    for (Client client : clients) {
      client.closeConnection();
    }
  }
}
