package dev.warren.internal.multicast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ViewTest {
  @Test
  void neighboursAndHeirsSkipTheDeadAndWrapRound() {
    View view = View.of(3, List.of("a", "b", "c", "d")).withDead("c").withDead("d");

    assertThat(view.downstreamOf("b")).isEqualTo("a");
    assertThat(view.upstreamOf("a")).isEqualTo("b");
    assertThat(view.ownerOf("c")).isEqualTo("a");
    assertThat(view.ownerOf("b")).isEqualTo("b");
    assertThat(view.withNewcomer("e", "b").ownerOf("c")).isEqualTo("a");
    assertThat(view.withDead("stranger")).isEqualTo(view);
  }

  @Test
  void refusesAMemberTwiceAndTooManyMembers() {
    List<String> ids = IntStream.rangeClosed(0, View.MEMBERS_MAX).mapToObj(i -> "m" + i).toList();

    assertThatIllegalArgumentException().isThrownBy(() -> View.of(1, List.of("a", "b", "a")));
    assertThatIllegalArgumentException().isThrownBy(() -> View.of(1, ids));
  }
}
