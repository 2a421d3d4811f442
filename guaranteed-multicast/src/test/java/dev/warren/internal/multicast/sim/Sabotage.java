package dev.warren.internal.multicast.sim;

import dev.warren.internal.multicast.Frame;
import dev.warren.internal.multicast.View;

/** Makes correct members act as faulty ones would, by changing what they put out. */
interface Sabotage {
  Sabotage NONE = new Sabotage() {};

  default Frame<Payload> frame(Host from, Frame<Payload> frame) {
    return frame;
  }

  default View change(View wanted) {
    return wanted;
  }
}
