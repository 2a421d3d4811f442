package dev.warren.internal.broker.validation;

import dev.warren.internal.common.UserText;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A user's regular expression, read as RabbitMQ reads it: PCRE's syntax, unanchored and
 * case-sensitive. A search that takes too many steps gives up and does not match. Steps are counted
 * rather than timed, so every node comes to the same answer.
 */
public final class BoundedPattern {
  public static final int STEPS_MAX = 2_000_000;

  private static final Logger LOG = LoggerFactory.getLogger(BoundedPattern.class);

  private final String source;
  private final Pattern pattern;
  private final AtomicBoolean reported = new AtomicBoolean();

  private BoundedPattern(String source, Pattern pattern) {
    this.source = source;
    this.pattern = pattern;
  }

  /** Refuses a malformed expression with {@code INVALID_ARGUMENT}. */
  public static BoundedPattern compile(String source) {
    try {
      return new BoundedPattern(
          source, Pattern.compile(PcreSyntax.translate(source), Pattern.UNIX_LINES));
    } catch (PatternSyntaxException e) {
      throw Names.invalid(
          UserText.quote(source)
              + " is not a valid regular expression: "
              + UserText.escape(e.getDescription()));
    }
  }

  public boolean isFoundIn(String text) {
    return Boolean.TRUE.equals(search(text));
  }

  /** Null if it gives up. */
  @Nullable Boolean search(String text) {
    try {
      // With transparent bounds, each lookahead asks the text for its length, which is a step.
      return pattern.matcher(new MeteredText(text)).useTransparentBounds(true).find();
    } catch (OutOfSteps | StackOverflowError tooCostly) {
      if (!reported.getAndSet(true)) {
        LOG.warn(
            "The regular expression {} is too costly to try on {}, so it does not match",
            UserText.quote(source),
            UserText.quote(text));
      }
      return null;
    }
  }

  private static final class OutOfSteps extends RuntimeException {
    private static final long serialVersionUID = 1;

    OutOfSteps() {
      super(null, null, false, false);
    }
  }

  private static final class MeteredText implements CharSequence {
    private final String text;
    private int steps;

    MeteredText(String text) {
      this.text = text;
    }

    @Override
    public int length() {
      step();
      return text.length();
    }

    @Override
    public char charAt(int index) {
      step();
      return text.charAt(index);
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }

    private void step() {
      if (++steps > STEPS_MAX) {
        throw new OutOfSteps();
      }
    }
  }
}
