package dev.warren.internal.amqp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.warren.auth.Credentials;
import dev.warren.internal.amqp.codec.AmqpException;
import dev.warren.internal.amqp.codec.Frame;
import dev.warren.internal.amqp.codec.Method;
import dev.warren.internal.amqp.codec.ReplyCode;
import dev.warren.internal.amqp.codec.Strings;
import dev.warren.internal.amqp.codec.Tables;
import dev.warren.internal.auth.Undecided;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.session.Client;
import dev.warren.internal.broker.session.Facts;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.Release;
import dev.warren.internal.topology.GlobalParameter;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Topology;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a connection from its protocol header to an open vhost. */
final class Handshake {
  private static final Logger LOG = LoggerFactory.getLogger(Handshake.class);
  private static final List<String> CAPABILITIES =
      List.of(
          "publisher_confirms",
          "exchange_exchange_bindings",
          "basic.nack",
          "consumer_cancel_notify",
          "connection.blocked",
          "consumer_priorities",
          "authentication_failure_close",
          "per_consumer_qos",
          "direct_reply_to");

  private final Connection connection;
  private final AmqpSettings settings;
  private final Messaging messaging;
  private final Deadline deadline;

  /** Null while it waits for the broker, and at the end. */
  private @Nullable Method expected;

  private @Nullable Caller caller;
  private boolean waiting;

  FieldTable clientProperties = FieldTable.EMPTY;
  String mechanism = "";
  int channelsMax;
  int frameBytesMax;
  int heartbeatSeconds;

  Handshake(Connection connection, AmqpSettings settings, Messaging messaging) {
    this.connection = connection;
    this.settings = settings;
    this.messaging = messaging;
    deadline = Deadline.after(settings.handshakeTimeout());
  }

  boolean isWaiting() {
    return waiting;
  }

  boolean clientCan(String capability) {
    return can(clientProperties, capability);
  }

  private static boolean can(FieldTable properties, String capability) {
    return properties.get("capabilities") instanceof FieldTable capabilities
        && FieldValue.of(true).equals(capabilities.get(capability));
  }

  void start() {
    expected = Method.CONNECTION_START_OK;
    connection.output.method(
        0,
        Method.CONNECTION_START,
        out -> {
          Tables.write(out.writeByte(0).writeByte(9), serverProperties());
          Strings.writeLong(
              out,
              String.join(" ", settings.mechanisms().offered(connection.certificate().isPresent()))
                  .getBytes(UTF_8));
          Strings.writeLong(out, "en_US".getBytes(UTF_8));
        });
  }

  private FieldTable serverProperties() {
    var capabilities = new Facts();
    CAPABILITIES.forEach(name -> capabilities.put(name, true));
    GlobalParameter name =
        Topology.of(messaging.store().localView()).globalParameters().get("cluster_name");
    return new Facts()
        .put("capabilities", capabilities.table())
        .put(
            "cluster_name",
            name != null ? name.value() : FieldValue.of(messaging.peers().selfName()))
        .put("product", settings.product())
        .put("version", settings.productVersion())
        .put("platform", "Warren " + Release.version())
        .put("information", "This is Warren, which speaks AMQP 0-9-1 as RabbitMQ 4.0 does")
        .put("copyright", "Licensed under the Apache License 2.0")
        .table();
  }

  void onMethod(Method method, ByteBuf in) {
    if (method != expected) {
      throw new AmqpException(
          ReplyCode.COMMAND_INVALID, "unexpected " + method.text() + " in the handshake");
    }
    expected = null;
    switch (method) {
      case CONNECTION_START_OK -> logIn(in);
      case CONNECTION_TUNE_OK -> tune(in);
      default -> open(Strings.readName(in));
    }
  }

  private void logIn(ByteBuf in) {
    // Decoded, a table can take many times its size, which a stranger must not make us hold.
    byte[] properties = Strings.readLong(in);
    boolean wantsReason = can(decode(properties), "authentication_failure_close");
    mechanism = Strings.readShort(in);
    byte[] response = Strings.readLong(in);
    Credentials credentials =
        settings.mechanisms().read(mechanism, response, connection.certificate()).orElse(null);
    if (credentials == null) {
      String reason = "its certificate lacks the name that ssl_cert_login_from asks for";
      LOG.warn("Refused the login on {}: {}", connection.name, reason);
      onLoginFailed("", new WarrenException(ErrorCode.UNAUTHENTICATED, reason), wantsReason);
      return;
    }
    await(
        messaging.broker().logins().authenticate(credentials, connection.peer(), timeForLogin()),
        known -> onLoggedIn(known, decode(properties)),
        failure -> onLoginFailed(credentials.user(), failure, wantsReason));
  }

  /** Less than the handshake has left, so that the client hears of a backend that hangs. */
  private Duration timeForLogin() {
    return deadline.remaining().multipliedBy(4).dividedBy(5);
  }

  private static FieldTable decode(byte[] fields) {
    return Tables.readFields(Unpooled.wrappedBuffer(fields));
  }

  private void onLoggedIn(Caller known, FieldTable properties) {
    clientProperties = properties;
    caller = known;
    announceLogin(known.name(), null);
    expected = Method.CONNECTION_TUNE_OK;
    connection.output.method(
        0,
        Method.CONNECTION_TUNE,
        out ->
            out.writeShort(settings.channelsMax())
                .writeInt(settings.frameBytesMax())
                .writeShort(settings.heartbeatSeconds()));
  }

  private void onLoginFailed(String user, Throwable failure, boolean wantsReason) {
    AmqpException refusal = Refusals.of(failure);
    if (refusal.code() != ReplyCode.ACCESS_REFUSED) {
      connection.fail(refusal, Method.CONNECTION_START_OK);
      return;
    }

    announceLogin(user, Futures.describe(failure));
    if (wantsReason) {
      connection.fail(
          new AmqpException(
              ReplyCode.ACCESS_REFUSED,
              "Login was refused using authentication mechanism "
                  + mechanism
                  + ". For details see the broker logfile."),
          null);
    } else {
      connection.hangUp();
    }
  }

  private void announceLogin(String user, @Nullable String error) {
    messaging
        .events()
        .clients()
        .onLogin(
            () -> {
              Facts facts = new Facts().put("name", connection.name);
              connection.describe(facts);
              return facts.table();
            },
            user,
            error);
  }

  private void tune(ByteBuf in) {
    channelsMax =
        (int) negotiated("channel_max", in.readUnsignedShort(), 1, settings.channelsMax());
    frameBytesMax =
        (int)
            negotiated(
                "frame_max", in.readUnsignedInt(), Frame.LIMIT_MIN, settings.frameBytesMax());
    heartbeatSeconds = in.readUnsignedShort();
    expected = Method.CONNECTION_OPEN;
    connection.onTuned();
  }

  /** On either side, 0 is no limit. */
  private static long negotiated(String name, long wanted, int least, int most) {
    if (wanted != 0 && wanted < least) {
      throw new AmqpException(
          ReplyCode.NOT_ALLOWED,
          "negotiated %s = %d is lower than the minimum allowed value (%d)"
              .formatted(name, wanted, least));
    }
    if (most != 0 && (wanted == 0 || wanted > most)) {
      throw new AmqpException(
          ReplyCode.NOT_ALLOWED,
          "negotiated %s = %s is higher than the maximum allowed value (%d)"
              .formatted(name, wanted == 0 ? "0 (no limit)" : wanted, most));
    }
    return wanted;
  }

  private void open(String vhost) {
    await(
        messaging
            .store()
            .awaitServing(settings.handshakeTimeout().dividedBy(2))
            .thenApply(now -> vhost),
        this::enter,
        failure -> connection.fail(Refusals.of(failure), Method.CONNECTION_OPEN));
  }

  private void enter(String vhost) {
    try {
      Client client =
          Client.connect(
              messaging,
              requireNonNull(caller),
              vhost,
              connection.name,
              connection.lane,
              connection);
      connection.onOpened(client);
      await(
          client.checkConnectionLimits().thenApply(passed -> client),
          this::welcome,
          this::refuseEntry);
    } catch (Undecided undecided) {
      await(
          undecided
              .decided()
              .thenApply(answer -> vhost)
              .orTimeout(timeForLogin().toNanos(), TimeUnit.NANOSECONDS),
          this::enter,
          late ->
              refuseEntry(
                  new TimeoutException(
                      "access to "
                          + Labels.vhost(vhost)
                          + " refused: the backend has not answered in time")));
    } catch (WarrenException refusal) {
      refuseEntry(refusal);
    }
  }

  private void welcome(Client client) {
    LOG.info(
        "{} has connected to {} on {}",
        Labels.user(client.user()),
        Labels.vhost(client.vhost()),
        connection.name);
    connection.output.method(0, Method.CONNECTION_OPEN_OK, out -> Strings.writeShort(out, ""));
  }

  private void refuseEntry(Throwable why) {
    connection.fail(
        new AmqpException(ReplyCode.NOT_ALLOWED, Futures.describe(why)), Method.CONNECTION_OPEN);
  }

  private <T> void await(
      CompletableFuture<T> future, Consumer<T> next, Consumer<Throwable> failed) {
    waiting = true;
    Futures.onEnd(
        future,
        value -> resume(() -> next.accept(value)),
        failure -> resume(() -> failed.accept(failure)));
  }

  private void resume(Runnable step) {
    connection.lane.execute(
        () -> {
          waiting = false;
          if (!connection.isEnding()) {
            step.run();
          }
          connection.onFlowChanged();
        });
  }
}
