package dev.warren.system.amqp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;

/** Adds raw connections to node 1, which are closed after the test. */
abstract class RawFixture extends AmqpFixture {
  private final List<RawClient> clients = new ArrayList<>();

  /** A socket on which nothing has been sent. */
  final RawClient socket() throws IOException {
    RawClient client = new RawClient(vhost.factory(1));
    clients.add(client);
    return client;
  }

  /** An open connection with channel 1. */
  final RawClient raw() throws IOException {
    return socket().open(0);
  }

  /** For input at which RabbitMQ just hangs up, where another broker may say why. */
  static void assertEnds(String what, RawClient client) {
    assertThatCode(
            () ->
                client
                    .refusalOrHangUp()
                    .ifPresent(refusal -> assertThat(refusal.ofConnection()).isTrue()))
        .as(what)
        .doesNotThrowAnyException();
  }

  @AfterEach
  final void theBystanderIsUndisturbed() throws IOException {
    for (RawClient client : clients) {
      client.close();
    }
    roundTrip(channel);
  }
}
