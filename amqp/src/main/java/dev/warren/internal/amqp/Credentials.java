package dev.warren.internal.amqp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.amqp.codec.AmqpException;
import dev.warren.internal.amqp.codec.Tables;
import dev.warren.model.FieldTable;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;

/** A user's name and password, from a SASL response. */
record Credentials(String user, String password) {
  /** Null if the response is not of that mechanism's form. */
  static @Nullable Credentials read(String mechanism, byte[] response) {
    return mechanism.equals("PLAIN") ? plain(response) : amqPlain(response);
  }

  private static @Nullable Credentials plain(byte[] response) {
    String[] parts = new String(response, UTF_8).split("\0", -1);
    return parts.length == 3 ? new Credentials(parts[1], parts[2]) : null;
  }

  private static @Nullable Credentials amqPlain(byte[] response) {
    try {
      FieldTable fields = Tables.readFields(Unpooled.wrappedBuffer(response));
      String user = fields.text("LOGIN");
      String password = fields.text("PASSWORD");
      return user == null || password == null ? null : new Credentials(user, password);
    } catch (AmqpException | IndexOutOfBoundsException malformed) {
      return null;
    }
  }

  @Override
  public String toString() {
    return user;
  }
}
