package dev.warren.system.amqp;

import static dev.warren.system.amqp.Method.BASIC_ACK;
import static dev.warren.system.amqp.Method.BASIC_PUBLISH;
import static dev.warren.system.amqp.Method.CONFIRM_SELECT;
import static dev.warren.system.amqp.Method.TX_COMMIT;
import static dev.warren.system.amqp.Method.TX_ROLLBACK;
import static dev.warren.system.amqp.Method.TX_SELECT;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Return;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import org.junit.jupiter.api.Test;

class TransactionTest extends QueueFixture {
  private Channel transactional() throws IOException {
    Channel tx = connection.createChannel();
    tx.txSelect();
    return tx;
  }

  @Test
  void onlyCommittedPublishesArrive() throws Exception {
    String queue = queue();
    Channel tx = transactional();
    tx.basicPublish("", queue, null, bytes("rolled back"));
    tx.txRollback();
    tx.basicPublish("", queue, properties().deliveryMode(2).build(), bytes("a"));
    tx.txSelect();
    assertThat(tx.basicGet(queue, true)).isNull();
    tx.txCommit();
    tx.txCommit();
    tx.basicPublish("", queue, null, bytes("abandoned"));
    tx.close();
    assertHolds(queue, "a");
  }

  @Test
  void aRolledBackAckLeavesItsMessageUnackedAndItsTagValid() throws Exception {
    String queue = queue();
    send(queue, "a", "b");
    Channel tx = transactional();
    long first = tag(tx.basicGet(queue, false));
    long second = tag(tx.basicGet(queue, false));
    tx.basicAck(second, true);
    tx.txRollback();
    assertThat(tx.basicGet(queue, false)).isNull();
    tx.basicAck(first, false);
    tx.txCommit();
    tx.basicAck(second, false);
    tx.close();
    assertHolds(queue, "b*");
  }

  @Test
  void settlementsWaitForTheCommit() throws Exception {
    String queue = queue();
    send(queue, "a", "b");
    Channel tx = transactional();
    tx.basicQos(1);
    Inbox inbox = Inbox.manualAck(tx, queue);
    tx.basicReject(inbox.expect("a"), true);
    assertThat(tx.messageCount(queue)).isEqualTo(1);
    tx.txCommit();
    tx.basicAck(inbox.expect("a*"), false);
    assertThat(tx.messageCount(queue)).isEqualTo(1);
    tx.txCommit();
    inbox.expect("b");
  }

  @Test
  void aMessageIsRoutedWhenPublishedAndReturnedWhenCommitted() throws Exception {
    String queue = queue();
    Channel tx = transactional();
    BlockingQueue<Return> returns = returnsOf(tx);
    tx.basicPublish("amq.direct", queue, true, null, bytes("early"));
    tx.queueBind(queue, "amq.direct", queue);
    assertThat(returns).isEmpty();
    tx.txCommit();
    assertThat(returns).hasSize(1);
    assertHolds(queue);
  }

  @Test
  void aCommitThatAQueueRejectsFails() throws Exception {
    String queue = queue("x-max-length", 1, "x-overflow", "reject-publish");
    refusal(
            c -> {
              c.txSelect();
              c.basicPublish("", queue, null, bytes("a"));
              c.basicPublish("", queue, null, bytes("b"));
              c.txCommit();
            })
        .closesChannel(406, TX_COMMIT, "partial tx completion");
    assertHolds(queue, "a");
  }

  @Test
  void errorsDoNotWaitForTheCommit() throws Exception {
    Channel acking = transactional();
    acking.basicAck(1, false);
    closeOf(acking).closesChannel(406, BASIC_ACK, "unknown delivery tag 1");
    Channel publishing = transactional();
    publishing.basicPublish(name(), "", null, bytes("a"));
    closeOf(publishing).closesChannel(404, BASIC_PUBLISH);
  }

  @Test
  void modesDoNotMix() throws Exception {
    refusal(Channel::txCommit).closesChannel(406, TX_COMMIT, "channel is not transactional");
    refusal(Channel::txRollback).closesChannel(406, TX_ROLLBACK, "channel is not transactional");
    refusal(
            c -> {
              c.txSelect();
              c.confirmSelect();
            })
        .closesChannel(406, CONFIRM_SELECT, "cannot switch from tx to confirm mode");
    refusal(
            c -> {
              c.confirmSelect();
              c.txSelect();
            })
        .closesChannel(406, TX_SELECT, "cannot switch from confirm to tx mode");
  }
}
