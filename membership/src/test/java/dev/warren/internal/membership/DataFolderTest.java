package dev.warren.internal.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.link.NodeId;
import dev.warren.internal.proto.membership.MembershipProtos;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataFolderTest {
  private static final Capabilities FIRST = new Capabilities("1.0", 1, Set.of("a"));

  @TempDir Path root;

  private NodeId boot() {
    try (DataFolder folder = DataFolder.open(root, "n1")) {
      Membership.checkBoot(folder, FIRST);
      return folder.id();
    }
  }

  @Test
  void aNodeKeepsItsIncarnationAndItsName() {
    assertThat(boot()).isEqualTo(boot());
    assertThatThrownBy(() -> DataFolder.open(root, "n2"))
        .hasMessageContaining("set node.name = n1");
  }

  @Test
  void twoNodesCannotShareAFolder() {
    try (DataFolder held = DataFolder.open(root, "n1")) {
      assertThatThrownBy(() -> DataFolder.open(held.root(), "n1"))
          .hasMessageContaining("in use by a running node");
    }
  }

  @Test
  void anyDamageToTheIdentityIsNamed() throws IOException {
    boot();
    Path file = root.resolve("identity");
    byte[] sound = Files.readAllBytes(file);
    for (int i = 0; i < sound.length; i++) {
      byte[] damaged = sound.clone();
      damaged[i] ^= 4;
      Files.write(file, damaged);
      assertThatThrownBy(this::boot).hasMessageContaining(file + " is damaged");
    }
  }

  @Test
  void dataWithoutItsIdentityIsNotTakenForABlankNode() throws IOException {
    Files.createDirectories(root.resolve("metadata/0123"));
    assertThatThrownBy(this::boot).hasMessageContaining("it is missing");
  }

  @Test
  void anOlderReleaseRefusesWhatItCannotApplyAndChangesNothing() throws IOException {
    try (DataFolder folder = DataFolder.open(root, "n1")) {
      folder.update(
          identity -> identity.setNeeds(MembershipProtos.Needs.newBuilder().setMachineVersion(2)));
    }
    byte[] before = Files.readAllBytes(root.resolve("identity"));
    assertThatThrownBy(this::boot)
        .hasMessageContaining("is at version 2")
        .hasMessageContaining("run a later release");
    assertThat(root.resolve("identity")).hasBinaryContent(before);
  }
}
