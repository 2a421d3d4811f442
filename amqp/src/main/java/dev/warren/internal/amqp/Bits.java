package dev.warren.internal.amqp;

import io.netty.buffer.ByteBuf;

/** The flags of a method, which share one byte, read in their order. */
final class Bits {
  private int rest;

  Bits(ByteBuf in) {
    rest = in.readUnsignedByte();
  }

  boolean next() {
    boolean set = (rest & 1) != 0;
    rest >>>= 1;
    return set;
  }
}
