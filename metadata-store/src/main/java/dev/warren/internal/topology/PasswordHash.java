package dev.warren.internal.topology;

import com.google.protobuf.ByteString;

/** A salted hash, or no bytes if the user has no password. */
public record PasswordHash(Algorithm algorithm, ByteString bytes) {
  public static final PasswordHash NONE = new PasswordHash(Algorithm.SHA256, ByteString.EMPTY);

  /** The three digests that RabbitMQ uses, and a slow hash. The names are stored. */
  public enum Algorithm {
    MD5,
    SHA256,
    SHA512,
    ARGON2ID
  }

  public boolean isSet() {
    return !bytes.isEmpty();
  }

  PasswordHash withheld() {
    return isSet() ? new PasswordHash(algorithm, ByteString.copyFromUtf8("*")) : this;
  }

  @Override
  public String toString() {
    return isSet() ? algorithm + " hash" : "no password";
  }
}
