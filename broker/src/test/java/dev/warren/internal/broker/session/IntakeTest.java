package dev.warren.internal.broker.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.broker.messaging.Dispatch;
import dev.warren.internal.broker.messaging.Lanes;
import dev.warren.internal.queues.Allowance;
import io.netty.channel.embedded.EmbeddedChannel;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IntakeTest {
  @ParameterizedTest
  @CsvSource({"1073741824, 1048576", "1048576, 65536"})
  void aConnectionIsNotReadPastAMebibyteOfWaitingRequestsOrItsWindow(long shareBytes, long limit) {
    var share = new Allowance(shareBytes);
    var dispatch = new Dispatch(Lanes.of(new EmbeddedChannel().eventLoop()), false, () -> {});
    var intake = new Intake(share, dispatch);

    intake.countWaiting(limit);
    assertThat(intake.isFull()).isFalse();
    intake.countWaiting(1);
    assertThat(intake.isFull()).isTrue();
    intake.report();
    assertThat(share.usedBytes()).isPositive();

    intake.countWaiting(-limit - 1);
    intake.report();
    assertThat(intake.hasReopened()).isTrue();
    assertThat(share.usedBytes()).isZero();
  }
}
