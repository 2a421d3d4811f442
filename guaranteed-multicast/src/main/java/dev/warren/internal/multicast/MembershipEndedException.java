package dev.warren.internal.multicast;

/** Fails a confirmed broadcast, which may still reach those who stay. */
public final class MembershipEndedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Ending ending;

  MembershipEndedException(Ending ending) {
    super("the membership ended before the broadcast was confirmed: " + ending);
    this.ending = ending;
  }

  public Ending ending() {
    return ending;
  }
}
