package dev.warren.internal.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.proto.topology.PutItem;
import dev.warren.internal.proto.topology.TopologyCommand;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

class FieldCodecTest {
  @Test
  void everyTypeComesBack() {
    FieldValue value =
        new FieldValue.Array(
            List.of(
                FieldValue.NULL,
                FieldValue.of(true),
                FieldValue.of(Long.MIN_VALUE),
                FieldValue.of(-0.0),
                FieldValue.of("é😀"),
                new FieldValue.Decimal(new BigDecimal("1.50")),
                new FieldValue.Timestamp(7),
                new FieldValue.Bytes(new byte[] {0, -1}),
                FieldTable.of("a", FieldTable.EMPTY)));
    assertThat(FieldCodec.fromProto(FieldCodec.toProto(value))).isEqualTo(value);
  }

  @Test
  void theDeepestValueThatIsWrittenCanBeReadInsideACommand() throws IOException {
    FieldTable deepest = FieldTable.of("a", FieldValue.of(1));
    for (int depth = 1; depth < FieldCodec.DEPTH_MAX; depth++) {
      deepest = FieldTable.of("a", deepest);
    }
    TopologyCommand command =
        TopologySection.command("x")
            .setPut(PutItem.newBuilder().setItem(Items.of(new GlobalParameter("p", deepest))))
            .build();
    Topology state =
        TopologySection.INSTANCE
            .apply(Topology.EMPTY, command.toByteString(), new Machine())
            .state();
    assertThat(state.globalParameters().get("p").value()).isEqualTo(deepest);

    FieldTable tooDeep = FieldTable.of("a", deepest);
    assertThatThrownBy(() -> FieldCodec.toProto(tooDeep)).hasMessageContaining("more than 24 deep");
  }

  @Test
  void textThatUtf8CannotHoldIsRefused() {
    assertThatThrownBy(() -> FieldCodec.toProto(FieldValue.of("a" + (char) 0xd800)))
        .hasMessageContaining("not valid Unicode");
  }
}
