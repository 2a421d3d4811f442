package dev.warren.internal.amqp;

import dev.warren.internal.amqp.codec.AmqpException;
import dev.warren.internal.amqp.codec.Method;
import dev.warren.internal.amqp.codec.ReplyCode;
import dev.warren.internal.amqp.codec.Strings;
import dev.warren.internal.amqp.codec.Tables;
import dev.warren.internal.broker.session.Receiver;
import dev.warren.internal.broker.session.Session;
import dev.warren.internal.broker.session.Subscription;
import dev.warren.internal.common.UserText;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.model.FieldTable;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** Decodes and answers one channel's methods of the classes basic, confirm and tx. */
final class BasicMethods {
  private final AmqpChannel channel;
  private final TopologyMethods topology;
  private final Session session;
  private final Receiver receiver;

  BasicMethods(AmqpChannel channel, TopologyMethods topology) {
    this.channel = channel;
    this.topology = topology;
    session = channel.session;
    receiver = session.receiver();
  }

  Request decode(Method method, ByteBuf in) {
    return switch (method) {
      case BASIC_ACK ->
          settle(in.readLong(), new Bits(in).next(), OutletCommand.Outcome.ACKNOWLEDGED);
      case BASIC_REJECT -> settle(in.readLong(), false, refusal(new Bits(in).next()));
      case BASIC_NACK -> {
        long tag = in.readLong();
        var bits = new Bits(in);
        yield settle(tag, bits.next(), refusal(bits.next()));
      }
      case BASIC_GET -> get(TopologyMethods.nameIn(in.skipBytes(Short.BYTES)), new Bits(in).next());
      case BASIC_CONSUME -> consume(in.skipBytes(Short.BYTES));
      case BASIC_CANCEL -> cancel(Strings.readName(in), new Bits(in).next());
      case BASIC_QOS -> qos(in.readUnsignedInt(), in.readUnsignedShort(), new Bits(in).next());
      case BASIC_RECOVER, BASIC_RECOVER_ASYNC ->
          recover(new Bits(in).next(), method == Method.BASIC_RECOVER_ASYNC);
      case CONFIRM_SELECT ->
          simple(session::selectConfirms, new Bits(in).next(), Method.CONFIRM_SELECT_OK);
      case TX_SELECT -> simple(session::selectTransactions, false, Method.TX_SELECT_OK);
      case TX_ROLLBACK -> simple(session::rollback, false, Method.TX_ROLLBACK_OK);
      case TX_COMMIT ->
          () ->
              channel.then(
                  session.commit(),
                  done -> channel.replyUnless(false, Method.TX_COMMIT_OK, out -> {}));
      // Some clients answer the broker's own cancellation.
      case BASIC_CANCEL_OK -> AmqpChannel.unread(in, () -> null);
      default ->
          throw new AmqpException(
              ReplyCode.COMMAND_INVALID, "unimplemented method " + method.text());
    };
  }

  private static OutletCommand.Outcome refusal(boolean requeue) {
    return requeue ? OutletCommand.Outcome.REQUEUED : OutletCommand.Outcome.REJECTED;
  }

  private Request simple(Runnable action, boolean noWait, Method reply) {
    return () -> {
      action.run();
      channel.replyUnless(noWait, reply, out -> {});
      return null;
    };
  }

  private Request settle(long tag, boolean multiple, OutletCommand.Outcome outcome) {
    return () -> {
      receiver.settle(tag, multiple, outcome);
      return null;
    };
  }

  private Request get(String queue, boolean autoAck) {
    return () -> receiver.get(topology.queueNamed(queue), autoAck, this::answerGet);
  }

  private void answerGet(Receiver.@Nullable Got got) {
    if (got == null) {
      channel.replyUnless(false, Method.BASIC_GET_EMPTY, out -> Strings.writeShort(out, ""));
      return;
    }
    channel
        .output()
        .withContent(
            channel.number,
            Method.BASIC_GET_OK,
            out -> {
              Output.address(
                  out.writeLong(got.tag()).writeBoolean(got.redelivered()), got.message());
              TopologyMethods.writeCount(out, got.remaining());
            },
            got.message());
  }

  private Request consume(ByteBuf in) {
    String queue = TopologyMethods.nameIn(in);
    String wantedTag = Strings.readName(in);
    var bits = new Bits(in);
    bits.next(); // no-local, which RabbitMQ ignores too
    boolean autoAck = bits.next();
    boolean exclusive = bits.next();
    boolean noWait = bits.next();
    FieldTable arguments = Tables.read(in);
    return () -> {
      String tag =
          wantedTag.isEmpty() ? channel.channels.messaging.newName("amq.ctag-") : wantedTag;
      requireRoomFor(tag);
      return receiver.consume(
          new Subscription.Terms(tag, topology.queueNamed(queue), autoAck, exclusive, arguments),
          () ->
              channel.replyUnless(
                  noWait, Method.BASIC_CONSUME_OK, out -> Strings.writeShort(out, tag)));
    };
  }

  private void requireRoomFor(String tag) {
    if (receiver.hasConsumer(tag)) {
      throw new AmqpException(
          ReplyCode.NOT_ALLOWED, "attempt to reuse consumer tag " + UserText.quote(tag));
    }
    int limit = channel.channels.settings.channelConsumersMax();
    if (receiver.consumerCount() >= limit) {
      throw new AmqpException(
          ReplyCode.NOT_ALLOWED, "reached maximum (" + limit + ") of consumers per channel");
    }
  }

  private Request cancel(String tag, boolean noWait) {
    return () ->
        channel.then(
            receiver.cancel(tag),
            done ->
                channel.replyUnless(
                    noWait, Method.BASIC_CANCEL_OK, out -> Strings.writeShort(out, tag)));
  }

  private Request qos(long bytes, int messages, boolean shared) {
    return simple(
        () -> {
          if (bytes != 0) {
            throw new AmqpException(ReplyCode.NOT_IMPLEMENTED, "prefetch_size!=0 (" + bytes + ")");
          }
          if (shared) {
            receiver.setSharedPrefetch(messages);
          } else {
            receiver.setPrefetch(messages);
          }
        },
        false,
        Method.BASIC_QOS_OK);
  }

  private Request recover(boolean requeue, boolean noWait) {
    return simple(
        () -> {
          if (!requeue) {
            throw new AmqpException(ReplyCode.NOT_IMPLEMENTED, "requeue=false");
          }
          receiver.recover();
        },
        noWait,
        Method.BASIC_RECOVER_OK);
  }
}
