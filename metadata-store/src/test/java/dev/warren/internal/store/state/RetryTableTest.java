package dev.warren.internal.store.state;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.warren.internal.proto.store.LogProtos.Envelope;
import dev.warren.internal.proto.store.LogProtos.Outcome;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryTableTest {
  private final List<String> executed = new ArrayList<>();
  private RetryTable table = new RetryTable(any -> null);

  private static Envelope.Builder command(long sequence, long floor, String payload) {
    return Envelope.newBuilder()
        .setSession(7)
        .setSequence(sequence)
        .setFloor(floor)
        .setSection("s")
        .setPayload(ByteString.copyFromUtf8(payload));
  }

  private Outcome apply(Envelope.Builder command, long timeMillis) {
    // As if each command met a node that had just loaded a snapshot.
    table = RetryTable.of(table.toRecords(), any -> null);
    table.expire(timeMillis);
    return table.once(
        command.build(),
        timeMillis,
        payload -> {
          executed.add(payload.toStringUtf8());
          return ByteString.copyFromUtf8("reply " + executed.size());
        });
  }

  @Test
  void aRetryGetsTheFirstReplyAndDoesNothing() {
    Outcome first = apply(command(1, 1, "a"), 0);
    apply(command(2, 1, "b"), 0);
    assertThat(apply(command(1, 1, "a"), 0)).isEqualTo(first);
    assertThat(executed).containsExactly("a", "b");
  }

  @Test
  void aStragglerBelowTheFloorDoesNothingAndAnswersAreForgotten() {
    apply(command(1, 1, "a"), 0);
    apply(command(3, 3, "c"), 0);
    assertThat(apply(command(1, 1, "a"), 0).hasRefusal()).isTrue();
    assertThat(apply(command(2, 1, "b"), 0).hasRefusal()).isTrue();
    assertThat(executed).containsExactly("a", "c");
    assertThat(table.toRecords()).hasSize(2);
  }

  @Test
  void aRequestIdHoldsAcrossNodesUntilItExpires() {
    apply(command(1, 1, "a").setRequestId("r"), 0);
    apply(command(1, 1, "again").setSession(8).setRequestId("r"), RetryTable.KEPT_MILLIS);
    apply(command(2, 2, "later").setRequestId("r"), RetryTable.KEPT_MILLIS + 1);
    assertThat(executed).containsExactly("a", "later");
  }

  @ParameterizedTest
  @CsvSource({"1, 50001", "1000000, 5"})
  void theOldestRequestIdIsForgottenWhenThereAreTooManyOrTheyAreTooLarge(int bytes, int count) {
    ByteString reply = ByteString.copyFrom(new byte[bytes]);
    for (int i = 1; i <= count; i++) {
      table.once(command(i, i, "").setRequestId("r" + i).build(), 0, payload -> reply);
    }
    apply(command(count + 1, 0, "second").setRequestId("r2"), 0);
    apply(command(count + 2, 0, "first").setRequestId("r1"), 0);
    assertThat(executed).containsExactly("first");
  }

  @Test
  void partsAreJoinedEvenIfSomeAreRepeated() {
    apply(command(2, 1, "ab").clearSection().setUpload(1), 0);
    apply(command(3, 1, "cd").clearSection().setUpload(1).setUploadOffset(2), 0);
    apply(command(2, 1, "ab").clearSection().setUpload(1), 0);
    apply(command(1, 1, "e").setUpload(1).setUploadOffset(4), 0);
    assertThat(executed).containsExactly("abcde");
  }

  @Test
  void aCommandWhoseEarlierPartsExpiredIsRefusedWhole() {
    apply(command(2, 1, "ab").clearSection().setUpload(1), 0);
    assertThat(
            apply(command(1, 1, "c").setUpload(1).setUploadOffset(2), RetryTable.KEPT_MILLIS + 1)
                .getRefusal())
        .contains("expired");
    assertThat(executed).isEmpty();
  }
}
