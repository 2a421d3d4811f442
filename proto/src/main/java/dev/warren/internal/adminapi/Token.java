package dev.warren.internal.adminapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The secret in a node's token file. */
public final class Token {
  public static final String FILE_NAME = "admin.token";

  /** Fixed, so that no challenge can pose as part of an address. */
  public static final int CHALLENGE_BYTES = 16;

  private static final String PREFIX = "warren-admin-v1-";
  private static final int SECRET_BYTES = 32;
  private static final int CHARS = PREFIX.length() + 2 * SECRET_BYTES;
  private static final String MAC = "HmacSHA256";

  private final String text;

  private Token(String text) {
    this.text = text;
  }

  public static Token random() {
    byte[] secret = new byte[SECRET_BYTES];
    new SecureRandom().nextBytes(secret);
    return new Token(PREFIX + HexFormat.of().formatHex(secret));
  }

  /** The token that the stream holds, or nothing if it holds anything else. */
  public static Optional<Token> read(InputStream in) throws IOException {
    String text = new String(in.readNBytes(2 * CHARS), UTF_8).strip();
    boolean isToken =
        text.length() == CHARS
            && text.startsWith(PREFIX)
            && text.chars().skip(PREFIX.length()).allMatch(HexFormat::isHexDigit);
    return isToken ? Optional.of(new Token(text)) : Optional.empty();
  }

  public String reveal() {
    return text;
  }

  /** Takes the same time however much of the candidate is right. */
  public boolean matches(String candidate) {
    return MessageDigest.isEqual(text.getBytes(UTF_8), candidate.getBytes(UTF_8));
  }

  /**
   * Shows that whoever listens on an address knows this token. Since the address is signed, a
   * process on another port cannot pass on a real node's proof as its own.
   */
  public ByteString proof(ByteString challenge, InetSocketAddress listener) {
    try {
      Mac mac = Mac.getInstance(MAC);
      mac.init(new SecretKeySpec(text.getBytes(UTF_8), MAC));
      mac.update(challenge.toByteArray());
      mac.update(listener.getAddress().getAddress());
      mac.update(ByteBuffer.allocate(Short.BYTES).putShort((short) listener.getPort()).array());
      return ByteString.copyFrom(mac.doFinal());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JVM has " + MAC, e);
    }
  }
}
