package dev.warren.internal.broker.session;

/**
 * A delivery that the client has yet to settle.
 *
 * @param consumed whether a consumer got it, so that it counts towards a shared prefetch limit
 */
record Unsettled(long tag, Source source, long receipt, boolean consumed, long deadlineMillis) {}
