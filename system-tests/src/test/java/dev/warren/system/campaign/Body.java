package dev.warren.system.campaign;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.system.campaign.Event.MessageId;
import dev.warren.testcluster.TestNode;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;

/** A message's content. All of it follows from its id and its time, so any change shows. */
record Body(MessageId id, long sentAt) {
  private static final int PADDING_BYTES_MAX = 600;

  byte[] bytes() {
    var random = new Random(id.number() ^ sentAt);
    var text =
        new StringBuilder(
            id.queue().name() + " " + id.node() + " " + id.number() + " " + sentAt + " ");
    random.ints(random.nextInt(PADDING_BYTES_MAX), 'a', 'z').forEach(text::appendCodePoint);
    return text.toString().getBytes(UTF_8);
  }

  /** Nothing unless the bytes are exactly those of a body for that queue. */
  static Optional<Body> parse(TestQueue queue, byte[] bytes) {
    String[] words = new String(bytes, UTF_8).split(" ", -1);
    try {
      var body =
          new Body(
              new MessageId(queue, words[1], Long.parseLong(words[2])), Long.parseLong(words[3]));
      return Optional.of(body).filter(expected -> Arrays.equals(expected.bytes(), bytes));
    } catch (NumberFormatException | ArrayIndexOutOfBoundsException garbled) {
      return Optional.empty();
    }
  }

  /** Records a delivery, and gives its body unless that is garbled. */
  static Optional<Body> receive(
      TestQueue queue,
      com.rabbitmq.client.Delivery delivery,
      TestNode node,
      boolean finalDrain,
      History history) {
    Optional<Body> body = parse(queue, delivery.getBody());
    history.add(
        body.isPresent()
            ? new Event.Delivery(
                body.get().id(),
                node.name(),
                delivery.getEnvelope().isRedeliver(),
                finalDrain,
                history.now())
            : new Event.Garbled(queue, new String(delivery.getBody(), UTF_8), history.now()));
    return body;
  }
}
