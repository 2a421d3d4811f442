package dev.warren.internal.broker.definitions;

import com.google.protobuf.ByteString;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.common.UserText;

/**
 * A definitions file's bytes, in any Unicode encoding.
 *
 * @param name how messages name the file
 */
public record DefinitionsFile(String name, ByteString content) {
  public static final int BYTES_MAX = 512 << 20;

  public DefinitionsFile {
    if (content.size() > BYTES_MAX) {
      throw Names.invalid(
          UserText.quote(name) + " is larger than " + (BYTES_MAX >> 20) + " MiB; split it");
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
