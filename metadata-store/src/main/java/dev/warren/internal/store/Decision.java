package dev.warren.internal.store;

import com.google.protobuf.ByteString;
import java.util.List;

/**
 * What a command came to.
 *
 * @param state the section's state afterwards
 * @param changes what differs from before, in an order in which a projection can follow it
 * @param reply the answer, which the store keeps for retries and which must therefore be small
 */
public record Decision<S>(S state, List<? extends Change> changes, ByteString reply) {
  public static <S> Decision<S> unchanged(S state, ByteString reply) {
    return new Decision<>(state, List.of(), reply);
  }
}
