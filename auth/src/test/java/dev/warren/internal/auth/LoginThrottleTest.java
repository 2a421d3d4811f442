package dev.warren.internal.auth;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LoginThrottleTest {
  private static final Duration WAIT_MAX = Duration.ofSeconds(4);

  private long now;
  private final LoginThrottle throttle = new LoginThrottle(Duration.ofSeconds(1), () -> now);

  /** In milliseconds, or -1 if it is turned away. */
  private long waitOf(String address, String user, String password) {
    return throttle
        .turnOf(address, user, password)
        .take(WAIT_MAX)
        .map(Duration::toMillis)
        .orElse(-1L);
  }

  private long fail(String password) {
    long wait = waitOf("a", "ann", password);
    now += Duration.ofMillis(wait).toNanos();
    throttle.turnOf("a", "ann", password).onRefused();
    return wait;
  }

  @Test
  void pausesGrowToTheLimitAndAreForgotten() {
    assertThat(IntStream.range(0, 8).mapToObj(i -> fail("guess" + i)))
        .containsExactly(0L, 0L, 0L, 125L, 250L, 500L, 1000L, 1000L);
    now += Duration.ofMinutes(6).toNanos();
    assertThat(fail("again")).isZero();
  }

  @Test
  void guessesAtOnceStandInLineWhateverTheNamesCase() {
    IntStream.range(0, 8).forEach(i -> fail("guess" + i));
    assertThat(
            IntStream.range(0, 6)
                .mapToObj(i -> waitOf("a", i % 2 == 0 ? "ann" : " ANN", "next" + i)))
        .containsExactly(1000L, 2000L, 3000L, 4000L, -1L, -1L);
  }

  @Test
  void aClientWithAWrongPasswordHoldsUpNoOther() {
    throttle.turnOf("a", "ann", "right").onAccepted();
    IntStream.range(0, 8).forEach(i -> fail("old"));
    assertThat(IntStream.range(0, 20).mapToObj(i -> waitOf("a", "ann", "old"))).containsOnly(1000L);
    assertThat(
            List.of(waitOf("a", "ann", "right"), waitOf("b", "ann", "x"), waitOf("a", "bob", "x")))
        .containsOnly(0L);
    assertThat(waitOf("a", "ann", "new")).isZero();
  }

  @Test
  void neitherAShortDeadlineNorGuessingTogetherAvoidsThePause() {
    List<LoginThrottle.Turn> together =
        IntStream.range(0, 4).mapToObj(i -> throttle.turnOf("a", "ann", "guess" + i)).toList();
    assertThat(together).allMatch(turn -> turn.take(WAIT_MAX).orElseThrow().isZero());
    together.subList(0, 3).forEach(LoginThrottle.Turn::onRefused);
    assertThat(together.get(3).take(WAIT_MAX)).contains(Duration.ofMillis(125));
    assertThat(throttle.turnOf("a", "ann", "hasty").take(Duration.ofMillis(10))).isEmpty();
  }
}
