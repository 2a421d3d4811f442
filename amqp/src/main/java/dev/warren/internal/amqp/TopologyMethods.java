package dev.warren.internal.amqp;

import dev.warren.internal.amqp.codec.AmqpException;
import dev.warren.internal.amqp.codec.Method;
import dev.warren.internal.amqp.codec.ReplyCode;
import dev.warren.internal.amqp.codec.Strings;
import dev.warren.internal.amqp.codec.Tables;
import dev.warren.internal.broker.session.Declarations;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Decodes and answers one channel's methods of the classes exchange and queue. */
final class TopologyMethods {
  private final AmqpChannel channel;
  private final Declarations declarations;
  private final String vhost;
  private @Nullable String lastQueue;

  TopologyMethods(AmqpChannel channel) {
    this.channel = channel;
    declarations = channel.session.declarations();
    vhost = channel.channels.client.vhost();
  }

  Request decode(Method method, ByteBuf in) {
    String name = nameIn(in.skipBytes(Short.BYTES));
    return switch (method) {
      case EXCHANGE_DECLARE -> declareExchange(name, in);
      case EXCHANGE_DELETE -> deleteExchange(name, new Bits(in));
      case QUEUE_DECLARE -> declareQueue(name, in);
      case QUEUE_PURGE -> purgeQueue(name, new Bits(in).next());
      case QUEUE_DELETE -> deleteQueue(name, new Bits(in));
      default -> binding(method, name, in);
    };
  }

  /** RabbitMQ drops line breaks, which a name read from a file tends to end in. */
  static String nameIn(ByteBuf in) {
    return Strings.readName(in).replace("\n", "").replace("\r", "");
  }

  /** An empty name stands for the queue that the channel declared last. */
  String queueNamed(String name) {
    if (!name.isEmpty()) {
      return name;
    }
    if (lastQueue == null) {
      throw new AmqpException(ReplyCode.NOT_FOUND, "no previously declared queue");
    }
    return lastQueue;
  }

  private Request declareExchange(String name, ByteBuf in) {
    String type = Strings.readShort(in);
    var bits = new Bits(in);
    boolean passive = bits.next();
    var exchange =
        new Exchange(vhost, name, type, bits.next(), bits.next(), bits.next(), Tables.read(in));
    boolean noWait = bits.next();
    return () ->
        answer(
            passive ? declarations.findExchange(name) : declarations.declareExchange(exchange),
            noWait,
            Method.EXCHANGE_DECLARE_OK);
  }

  private Request deleteExchange(String name, Bits bits) {
    boolean ifUnused = bits.next();
    boolean noWait = bits.next();
    return () ->
        answer(declarations.deleteExchange(name, ifUnused), noWait, Method.EXCHANGE_DELETE_OK);
  }

  private Request declareQueue(String name, ByteBuf in) {
    var bits = new Bits(in);
    boolean passive = bits.next();
    boolean durable = bits.next();
    boolean exclusive = bits.next();
    boolean autoDelete = bits.next();
    boolean noWait = bits.next();
    FieldTable arguments = Tables.read(in);
    return () ->
        channel.then(
            passive
                ? declarations.findQueue(queueNamed(name))
                : declarations.declareQueue(name, durable, exclusive, autoDelete, arguments),
            queue -> {
              lastQueue = queue.name();
              channel.replyUnless(
                  noWait,
                  Method.QUEUE_DECLARE_OK,
                  out -> {
                    Strings.writeShort(out, queue.name());
                    writeCount(out, queue.status().ready()).writeInt(queue.status().consumers());
                  });
            });
  }

  private Request purgeQueue(String name, boolean noWait) {
    return () ->
        answerCount(declarations.purgeQueue(queueNamed(name)), noWait, Method.QUEUE_PURGE_OK);
  }

  private Request deleteQueue(String name, Bits bits) {
    boolean ifUnused = bits.next();
    boolean ifEmpty = bits.next();
    boolean noWait = bits.next();
    return () ->
        answerCount(
            declarations.deleteQueue(queueNamed(name), ifUnused, ifEmpty),
            noWait,
            Method.QUEUE_DELETE_OK);
  }

  private Request binding(Method method, String destination, ByteBuf in) {
    String source = nameIn(in);
    String key = Strings.readName(in);
    boolean noWait = method != Method.QUEUE_UNBIND && new Bits(in).next();
    FieldTable arguments = Tables.read(in);
    boolean toQueue = method == Method.QUEUE_BIND || method == Method.QUEUE_UNBIND;
    return () -> {
      Destination end =
          toQueue ? Destination.queue(queueNamed(destination)) : Destination.exchange(destination);
      String meant = toQueue && destination.isEmpty() && key.isEmpty() ? end.name() : key;
      var binding = new Binding(vhost, source, end, meant, arguments);
      return switch (method) {
        case QUEUE_BIND -> answer(declarations.bind(binding), noWait, Method.QUEUE_BIND_OK);
        case EXCHANGE_BIND -> answer(declarations.bind(binding), noWait, Method.EXCHANGE_BIND_OK);
        case QUEUE_UNBIND -> answer(declarations.unbind(binding), noWait, Method.QUEUE_UNBIND_OK);
        default -> answer(declarations.unbind(binding), noWait, Method.EXCHANGE_UNBIND_OK);
      };
    };
  }

  private CompletableFuture<?> answer(CompletableFuture<?> work, boolean noWait, Method reply) {
    return channel.then(work, done -> channel.replyUnless(noWait, reply, out -> {}));
  }

  private CompletableFuture<?> answerCount(
      CompletableFuture<Long> work, boolean noWait, Method reply) {
    return channel.then(
        work, count -> channel.replyUnless(noWait, reply, out -> writeCount(out, count)));
  }

  static ByteBuf writeCount(ByteBuf out, long messages) {
    return out.writeInt((int) Math.min(messages, Integer.MAX_VALUE));
  }
}
