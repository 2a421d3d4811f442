package dev.warren.internal.multicast;

import java.util.ArrayList;
import java.util.List;

/** Frames that wait, in order, for a view that their senders have already seen. */
final class HeldFrames<P> {
  private final Limits<P> limits;
  private final ViewStore store;
  private final List<Frame<P>> frames = new ArrayList<>();
  private long bytes;
  private long versionWanted;

  HeldFrames(Limits<P> limits, ViewStore store) {
    this.limits = limits;
    this.store = store;
  }

  /** Returns false, and drops the frame, if too much is waiting. */
  boolean add(Frame<P> frame) {
    if (bytes > limits.heldBytes()) {
      return false;
    }
    frames.add(frame);
    bytes += Limits.OVERHEAD_BYTES;
    for (Frame.Run<P> run : frame.runs()) {
      for (P payload : run.payloads()) {
        bytes += limits.weightOf(payload);
      }
    }
    if (frame.viewVersion() > versionWanted) {
      versionWanted = frame.viewVersion();
      readAgain();
    }
    return true;
  }

  void readAgain() {
    store.read(versionWanted);
  }

  List<Frame<P>> frames() {
    return frames;
  }
}
