package dev.warren.internal.link;

import com.google.protobuf.ByteString;

/** What travels on a connection. {@link FrameCodec} has the layout. */
record Frame(int kind, int service, long id, ByteString payload) {
  static final int HELLO = 1;
  static final int PING = 2;
  static final int REQUEST = 3;
  static final int REPLY = 4;
  static final int FAILURE = 5;
  static final int PART = 6;
  static final int LAST_PART = 7;

  static Frame control(int kind, ByteString payload) {
    return new Frame(kind, 0, 0, payload);
  }
}
