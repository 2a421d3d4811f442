package dev.warren.internal.common;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/**
 * Reads users' files as text: UTF-8, or UTF-16 or UTF-32 as told by a byte-order mark or by the NUL
 * bytes of a leading ASCII character. The mark is dropped and every line ends in {@code \n}. Bytes
 * that are not valid text raise a {@link WarrenException} that names the line; no code page is
 * guessed.
 */
public final class TextDecoder extends Reader {
  private static final int BUFFER_SIZE = 16 * 1024;
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  private final InputStream source;
  private final String name;
  private final CharsetDecoder decoder;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_SIZE);
  private final CharBuffer chars = CharBuffer.allocate(BUFFER_SIZE).limit(0);
  private long line = 1;
  private boolean atStart = true;
  private boolean afterCarriageReturn;
  private boolean ended;

  private TextDecoder(InputStream source, String name) throws IOException {
    this.source = source;
    this.name = name;
    byte[] head = source.readNBytes(4);
    this.decoder = charsetOf(head).newDecoder();
    bytes.put(head);
  }

  /** Decodes a whole file. Errors start with {@code name}, as it is given. */
  public static String decode(byte[] content, String name) {
    StringWriter text = new StringWriter(content.length);
    try (Reader reader = reader(new ByteArrayInputStream(content), name)) {
      reader.transferTo(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Decodes as it is read, in constant memory. Closing the reader closes the stream. */
  public static Reader reader(InputStream source, String name) throws IOException {
    return new TextDecoder(source, name);
  }

  private static Charset charsetOf(byte[] head) {
    int[] b = {-1, -1, -1, -1};
    for (int i = 0; i < head.length; i++) {
      b[i] = head[i] & 0xFF;
    }
    boolean littleEndianMark = b[0] == 0xFF && b[1] == 0xFE;
    boolean littleEndian = littleEndianMark || (b[0] > 0 && b[1] == 0);
    if (littleEndian) {
      return b[2] == 0 && b[3] == 0 ? Charset.forName("UTF-32LE") : StandardCharsets.UTF_16LE;
    }
    if (b[0] == 0 && b[1] == 0) {
      return Charset.forName("UTF-32BE");
    }
    boolean bigEndian = (b[0] == 0xFE && b[1] == 0xFF) || (b[0] == 0 && b[1] > 0);
    return bigEndian ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_8;
  }

  @Override
  public int read(char[] target, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, target.length);
    if (length == 0) {
      return 0;
    }
    while (!chars.hasRemaining()) {
      if (ended) {
        return -1;
      }
      decodeMore();
    }
    int count = Math.min(length, chars.remaining());
    chars.get(target, offset, count);
    return count;
  }

  private void decodeMore() throws IOException {
    int count = source.read(bytes.array(), bytes.position(), bytes.remaining());
    bytes.position(bytes.position() + Math.max(count, 0)).flip();
    // No charset here makes more chars than bytes, so the chars always fit.
    CoderResult result = decoder.decode(bytes, chars.clear(), count < 0);
    normalise();
    if (result.isError()) {
      throw refusal("has bytes that are not valid " + decoder.charset().name());
    }
    bytes.compact();
    ended = count < 0;
  }

  private void normalise() {
    char[] text = chars.array();
    int kept = 0;
    for (int i = 0, end = chars.position(); i < end; i++) {
      char c = text[i];
      boolean dropped = (atStart && c == BYTE_ORDER_MARK) || (afterCarriageReturn && c == '\n');
      afterCarriageReturn = c == '\r';
      if (dropped) {
        continue;
      }
      atStart = false;
      if (c == '\r' || c == '\n') {
        c = '\n';
        line++;
      } else if (c == 0) {
        throw refusal("has a NUL character, so it is not " + decoder.charset().name() + " text");
      }
      text[kept++] = c;
    }
    chars.position(0).limit(kept);
  }

  private WarrenException refusal(String fault) {
    return new WarrenException(
        ErrorCode.INVALID_ARGUMENT, name + ": line " + line + " " + fault + "; save it as UTF-8");
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
