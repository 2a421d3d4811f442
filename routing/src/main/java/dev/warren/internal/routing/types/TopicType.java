package dev.warren.internal.routing.types;

import dev.warren.model.Binding;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.WarrenException;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.ExchangeType;

/** Matches dotted patterns, in which "*" is one word and "#" is any number of words. */
public final class TopicType implements ExchangeType {
  /** Bounds the depth of a search. An AMQP key of 255 bytes has at most 256 words. */
  private static final int PATTERN_WORDS_MAX = 512;

  @Override
  public String name() {
    return "topic";
  }

  @Override
  public void validateBinding(Exchange exchange, Binding binding) {
    int words = TopicIndex.words(binding.routingKey()).length;
    if (words > PATTERN_WORDS_MAX) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "the topic pattern has " + words + " words; the limit is " + PATTERN_WORDS_MAX);
    }
  }

  @Override
  public BindingIndex newIndex(Exchange exchange) {
    return new TopicIndex();
  }
}
