package dev.warren.system.amqp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;

/** Builds AMQP's wire forms, right or wrong. */
final class Bytes {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  Bytes int8(int value) {
    out.write(value);
    return this;
  }

  Bytes int16(int value) {
    return int8(value >> 8).int8(value);
  }

  Bytes int32(int value) {
    return int16(value >> 16).int16(value);
  }

  Bytes int64(long value) {
    return int32((int) (value >> 32)).int32((int) value);
  }

  Bytes raw(byte[] bytes) {
    out.writeBytes(bytes);
    return this;
  }

  Bytes raw(Bytes bytes) {
    return raw(bytes.toArray());
  }

  Bytes text(String text) {
    return raw(text.getBytes(UTF_8));
  }

  Bytes shortString(String text) {
    return int8(text.getBytes(UTF_8).length).text(text);
  }

  Bytes longString(String text) {
    return sized(new Bytes().text(text));
  }

  /** A table, an array or a long string: its length, then its content. */
  Bytes sized(Bytes content) {
    return int32(content.size()).raw(content);
  }

  /** A table entry's name and type. Its value comes next. */
  Bytes field(String name, char type) {
    return shortString(name).int8(type);
  }

  int size() {
    return out.size();
  }

  byte[] toArray() {
    return out.toByteArray();
  }
}
