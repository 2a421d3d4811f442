package dev.warren.internal.amqp.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.topology.FieldCodec;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.math.BigDecimal;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TablesTest {
  private static ByteBuf hex(String digits) {
    return Unpooled.wrappedBuffer(HexFormat.of().parseHex(digits.replace(" ", "")));
  }

  private static FieldValue value(char type, String digits) {
    return Tables.readFields(hex("0161%02x%s".formatted((int) type, digits))).get("a");
  }

  @ParameterizedTest
  @CsvSource({
    "b,ff,-1",
    "B,ff,255",
    "s,ffff,-1",
    "u,ffff,65535",
    "I,ffffffff,-1",
    "i,ffffffff,4294967295",
    "l,ffffffffffffffff,-1"
  })
  void integersHaveTheWidthsAndSignsOfRabbitMqsErrata(char type, String digits, long expected) {
    assertThat(value(type, digits)).isEqualTo(FieldValue.of(expected));
  }

  @Test
  void aDecimalIsSignedAndAStringThatIsNotUtf8IsBytes() {
    assertThat(value('D', "02 ffffff83"))
        .isEqualTo(new FieldValue.Decimal(new BigDecimal("-1.25")));
    assertThat(value('S', "00000001 ff")).isEqualTo(new FieldValue.Bytes(new byte[] {-1}));
  }

  @Test
  void anEditKeepsEveryFieldThatItDoesNotName() {
    // Twice "a", then two names that are not UTF-8 and so read alike.
    String others = "01616201" + "01616202" + "01fe6203" + "01ff6204";
    String fields = others + "01626205" + "01626206";
    FieldTable table = Tables.readFields(hex(fields));
    assertThat(table.get("a")).isEqualTo(FieldValue.of(1));

    ByteBuf out = Unpooled.buffer();
    Tables.rewrite(out, hex(fields), table.without("b"));
    assertThat(ByteBufUtil.hexDump(out.skipBytes(Integer.BYTES))).isEqualTo(others);
  }

  @Test
  void nestingIsRefusedJustPastTheLimit() {
    FieldTable table = FieldTable.EMPTY;
    for (int depth = 1; depth < FieldCodec.DEPTH_MAX; depth++) {
      table = FieldTable.of("a", table);
    }
    ByteBuf out = Unpooled.buffer();
    Tables.write(out, table);
    assertThat(Tables.read(out)).isEqualTo(table);
    Tables.write(out, FieldTable.of("a", table));
    assertThatThrownBy(() -> Tables.check(out)).hasMessageContaining("nested more than 24 deep");
  }

  @Test
  void aFrameFullOfTheSmallestFieldsAllocatesInProportion() {
    CodecRules.checkTable(ByteBufUtil.getBytes(hex("005300000000".repeat(20_000))));
    CodecRules.checkTable(
        ByteBufUtil.getBytes(hex("0041%08x%s".formatted(100_000, "4100000000".repeat(20_000)))));
  }
}
