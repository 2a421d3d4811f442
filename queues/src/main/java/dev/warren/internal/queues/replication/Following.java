package dev.warren.internal.queues.replication;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.warren.internal.proto.queues.ReplicaProtos.Note;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A replica for as long as it does not lead: it takes its seats, asks for one, or stands for
 * leader.
 */
final class Following {
  private final ReplicaContext context;
  private final Copy copy;
  private final Candidacy candidacy;
  private @Nullable ReplicaSet record;
  private @Nullable Follower follower;
  private long lastGeneration = -1;
  private boolean knocking;

  Following(ReplicaContext context, Copy copy) {
    this.context = context;
    this.copy = copy;
    candidacy = new Candidacy(context);
  }

  void onRecord(ReplicaSet next, boolean deposed) {
    record = next;
    if (deposed) {
      candidacy.onDeposed(next);
    }
    if (!next.ring().contains(context.node().self())) {
      follower = null;
      knock();
    } else if (next.generation() != lastGeneration) {
      lastGeneration = next.generation();
      follower = new Follower(context, next, copy);
    }
  }

  void onFrame(ByteString frame) {
    if (follower != null) {
      follower.onFrame(frame);
    }
  }

  void onLinkReplaced(String node) {
    if (follower != null) {
      follower.onLinkReplaced(node);
    } else {
      knock();
    }
  }

  void giveUp() {
    follower = null;
  }

  void flush() {
    if (follower != null) {
      follower.flush();
    }
  }

  boolean isUnsettled() {
    return needsSeat() || candidacy.isVacant(requireNonNull(record));
  }

  private boolean needsSeat() {
    return follower == null || follower.hasGivenUp();
  }

  void tick() {
    knock();
  }

  /**
   * Only with a disk that answers, and links to the whole ring: otherwise it would stall the
   * others.
   */
  private void knock() {
    ReplicaSet present = requireNonNull(record);
    if (knocking
        || !needsSeat()
        || present.ring().isEmpty()
        || present.leader().equals(context.name())
        || !present.ring().stream()
            .allMatch(seat -> context.node().presenceOf(seat.node()).isUp())) {
      return;
    }
    knocking = true;
    context.store().whenSynced(() -> context.turn().execute(this::sendKnock));
  }

  private void sendKnock() {
    knocking = false;
    ReplicaSet present = requireNonNull(record);
    if (needsSeat() && !present.leader().equals(context.name())) {
      context.send(
          present.leader(),
          present.generation(),
          Note.newBuilder().setKnock(context.node().self().run()));
    }
  }

  @Nullable ReplicaSet decide() {
    ReplicaSet present = requireNonNull(record);
    if (present.isReplicated()) {
      return context.node().isDiskStalled() ? null : candidacy.stand(present);
    }
    ReplicaSet founded = present.founded(context.node().firstMembers());
    // Where this node is to lead, one write does both.
    return Objects.requireNonNullElse(
        founded.leader().equals(context.name()) ? candidacy.stand(founded) : null, founded);
  }
}
