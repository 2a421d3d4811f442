package dev.warren.internal.membership.groups;

import static dev.warren.internal.common.Futures.join;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.common.Futures;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.membership.groups.GroupView.Member;
import dev.warren.internal.membership.groups.GroupView.MemberId;
import dev.warren.internal.store.SingleNodeStoreFixture;
import dev.warren.internal.store.StoreSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GroupsTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final MemberId A = new MemberId(new NodeId("a", "0"), 1);
  private static final MemberId B = new MemberId(new NodeId("b", "0"), 1);
  private static final List<Member> BOTH = List.of(new Member(B, false), new Member(A, false));
  private static final List<Member> B_DEAD = List.of(new Member(B, true), new Member(A, false));
  private static final List<Member> A_DEAD = List.of(new Member(B, false), new Member(A, true));

  @TempDir Path folder;
  private SingleNodeStoreFixture node;
  private Groups groups;

  @BeforeEach
  void open() {
    node =
        new SingleNodeStoreFixture(
            new StoreSettings(folder, 1, 1024, Duration.ofMillis(750)), GroupSection.INSTANCE);
    groups = new Groups(node.store());
  }

  @AfterEach
  void close() {
    node.close();
  }

  private Groups.Result set(GroupView seen, List<Member> members, MemberId author) {
    return join(groups.compareAndSet(seen, members, author, TIMEOUT));
  }

  @Test
  void ofTwoMembersThatAccuseEachOtherOneWinsAndTheOtherStaysFenced() {
    GroupView first = set(groups.local("g"), BOTH, null).view();
    Groups.Result winner = set(first, B_DEAD, A);
    assertThat(winner.changed()).isTrue();
    assertThat(set(first, A_DEAD, B)).isEqualTo(new Groups.Result(false, winner.view()));
    assertThat(set(winner.view(), List.of(new Member(B, true), new Member(A, true)), B).changed())
        .isFalse();
    assertThatThrownBy(() -> set(winner.view(), BOTH, A))
        .hasMessageContaining("bring a dead member back");
  }

  @Test
  void versionsRiseAcrossADeletionAndARestart() {
    GroupView first = set(groups.local("g"), BOTH, null).view();
    GroupView gone = set(first, List.of(), A).view();
    GroupView second = set(gone, BOTH, null).view();
    close();
    open();
    assertThat(groups.local("g")).isEqualTo(second);
    assertThat(second.version()).isGreaterThan(first.version());
    assertThat(set(first, B_DEAD, A).changed()).isFalse();
    assertThat(set(second, B_DEAD, A).view().version()).isGreaterThan(second.version());
  }

  @Test
  void ofManyRivalsForOneVersionExactlyOneSucceeds() {
    GroupView absent = groups.local("g");
    var rivals =
        IntStream.range(0, 50)
            .mapToObj(
                i ->
                    groups.compareAndSet(
                        absent,
                        List.of(new Member(new MemberId(A.node(), i), false)),
                        null,
                        TIMEOUT))
            .toList();
    assertThat(rivals.stream().map(Futures::join).filter(Groups.Result::changed))
        .singleElement()
        .extracting(Groups.Result::view)
        .isEqualTo(groups.local("g"));
  }
}
