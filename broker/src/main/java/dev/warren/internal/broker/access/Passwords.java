package dev.warren.internal.broker.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import dev.warren.internal.auth.Argon2;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.common.UserText;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.PasswordHash.Algorithm;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Password hashes. RabbitMQ's are four bytes of salt, then the digest of the salt and the password.
 */
public final class Passwords {
  private static final int SALT_BYTES = 4;
  private static final String MODULE_PREFIX = "rabbit_password_hashing_";

  private Passwords() {}

  /** With a fresh salt. The empty password is no password. */
  public static PasswordHash hash(Algorithm algorithm, String password) {
    if (password.isEmpty()) {
      return PasswordHash.NONE;
    }
    Names.text("a password", password, Names.TEXT_BYTES_MAX);
    if (algorithm == Algorithm.ARGON2ID) {
      return new PasswordHash(algorithm, ByteString.copyFrom(Argon2.hash(password)));
    }
    byte[] salt = new byte[SALT_BYTES];
    new SecureRandom().nextBytes(salt);
    return new PasswordHash(algorithm, salted(algorithm, ByteString.copyFrom(salt), password));
  }

  /** Does the same work whether or not there is a hash, and wherever it differs. */
  public static boolean verify(PasswordHash hash, String password) {
    if (hash.algorithm() == Algorithm.ARGON2ID) {
      return Argon2.verify(hash.bytes().toByteArray(), password) && !password.isEmpty();
    }
    boolean usable = hash.bytes().size() > SALT_BYTES;
    ByteString salt =
        usable ? hash.bytes().substring(0, SALT_BYTES) : ByteString.copyFrom(new byte[SALT_BYTES]);
    boolean equal =
        MessageDigest.isEqual(
            salted(hash.algorithm(), salt, password).toByteArray(), hash.bytes().toByteArray());
    return equal && usable && !password.isEmpty();
  }

  /**
   * Reads a hash as definitions files hold it.
   *
   * @param algorithm null to tell it by the hash's length
   */
  public static PasswordHash parse(String base64, @Nullable Algorithm algorithm) {
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(base64.replaceAll("\\s", ""));
    } catch (IllegalArgumentException e) {
      throw Names.invalid("the password hash is not base64");
    }
    if (bytes.length == 0) {
      return PasswordHash.NONE;
    }
    for (Algorithm each : algorithm == null ? List.of(Algorithm.values()) : List.of(algorithm)) {
      if (each == Algorithm.ARGON2ID
          ? Argon2.isUsable(bytes)
          : bytes.length == SALT_BYTES + digest(each).getDigestLength()) {
        return new PasswordHash(each, ByteString.copyFrom(bytes));
      }
    }
    throw Names.invalid(
        "the password hash has %s bytes, which does not fit %s (with the salt, MD5 has 20, SHA256 36, SHA512 68 and ARGON2ID 54)"
            .formatted(bytes.length, algorithm == null ? "any algorithm" : algorithm));
  }

  public static String base64(PasswordHash hash) {
    return Base64.getEncoder().encodeToString(hash.bytes().toByteArray());
  }

  /** The algorithm's name in definitions and configuration. */
  public static String moduleOf(Algorithm algorithm) {
    return (algorithm == Algorithm.ARGON2ID ? "warren_password_hashing_" : MODULE_PREFIX)
        + algorithm.name().toLowerCase(Locale.ROOT);
  }

  /** Takes a module's name, or a short one such as {@code sha256}. */
  public static Algorithm algorithmNamed(String name) {
    for (Algorithm each : Algorithm.values()) {
      if (name.equals(moduleOf(each)) || name.replace("-", "").equalsIgnoreCase(each.name())) {
        return each;
      }
    }
    throw new WarrenException(
        ErrorCode.UNSUPPORTED,
        "unknown hashing algorithm %s; there are %ssha256, _sha512 and _md5, and warren_password_hashing_argon2id"
            .formatted(UserText.quote(name), MODULE_PREFIX));
  }

  public static MessageDigest digest(Algorithm algorithm) {
    try {
      return MessageDigest.getInstance(algorithm.name().replace("SHA", "SHA-"));
    } catch (NoSuchAlgorithmException e) {
      throw new WarrenException(ErrorCode.UNSUPPORTED, "this JVM lacks " + algorithm, e);
    }
  }

  private static ByteString salted(Algorithm algorithm, ByteString salt, String password) {
    MessageDigest digest = digest(algorithm);
    digest.update(salt.toByteArray());
    return salt.concat(ByteString.copyFrom(digest.digest(password.getBytes(UTF_8))));
  }
}
