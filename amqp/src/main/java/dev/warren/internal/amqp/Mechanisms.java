package dev.warren.internal.amqp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.auth.Credentials;
import dev.warren.internal.amqp.codec.AmqpException;
import dev.warren.internal.amqp.codec.ReplyCode;
import dev.warren.internal.amqp.codec.Tables;
import dev.warren.internal.common.UserText;
import dev.warren.internal.tls.CertificateNames;
import dev.warren.model.FieldTable;
import io.netty.buffer.Unpooled;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The SASL mechanisms that a listener offers, and how each gives credentials.
 *
 * @param names in the order in which they are offered
 * @param anonymous whom ANONYMOUS logs in as; null withdraws it
 */
public record Mechanisms(
    List<String> names, @Nullable Credentials anonymous, CertificateNames certificateNames) {
  /** EXTERNAL needs a certificate that TLS has verified. */
  public List<String> offered(boolean hasCertificate) {
    return names.stream()
        .filter(
            name ->
                (hasCertificate || !name.equals("EXTERNAL"))
                    && (anonymous != null || !name.equals("ANONYMOUS")))
        .toList();
  }

  /** Nothing if the certificate names no user. */
  Optional<Credentials> read(
      String mechanism, byte[] response, Optional<X509Certificate> certificate) {
    if (!offered(certificate.isPresent()).contains(mechanism)) {
      throw new AmqpException(
          ReplyCode.COMMAND_INVALID,
          "unknown authentication mechanism " + UserText.quote(mechanism));
    }
    return switch (mechanism) {
      case "EXTERNAL" -> certificate.flatMap(certificateNames::userOf).map(Credentials::vouchedFor);
      case "ANONYMOUS" -> Optional.ofNullable(anonymous);
      case "PLAIN" -> Optional.of(plain(response));
      default -> Optional.of(amqPlain(response));
    };
  }

  private static Credentials plain(byte[] response) {
    String[] parts = new String(response, UTF_8).split("\0", -1);
    if (parts.length != 3) {
      throw malformed("PLAIN");
    }
    return Credentials.of(parts[1], parts[2]);
  }

  private static Credentials amqPlain(byte[] response) {
    FieldTable fields;
    try {
      fields = Tables.readFields(Unpooled.wrappedBuffer(response));
    } catch (AmqpException | IndexOutOfBoundsException e) {
      throw malformed("AMQPLAIN");
    }
    String user = fields.text("LOGIN");
    String password = fields.text("PASSWORD");
    if (user == null || password == null) {
      throw malformed("AMQPLAIN");
    }
    return Credentials.of(user, password);
  }

  private static AmqpException malformed(String mechanism) {
    return new AmqpException(ReplyCode.SYNTAX_ERROR, "the " + mechanism + " response is malformed");
  }
}
