package dev.warren.internal.membership;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.store.StoreView;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

/**
 * How a node takes its place in a cluster.
 *
 * @param listenUntil a blank node founds nothing before this, in case members are dialling its
 *     former self
 * @param storedMessages how many the node had at its start, which any cluster but their own would
 *     delete
 * @param prepare runs each time the node has been enrolled in a cluster, before it serves; it may
 *     block, and is tried again if it fails with {@code UNAVAILABLE} or {@code OUTCOME_UNKNOWN}
 * @param describeOwnData says what a view holds that an operator would miss, or gives an empty list
 */
public record MembershipSettings(
    PeerDiscovery discovery,
    Capabilities capabilities,
    Duration silenceTimeout,
    Deadline listenUntil,
    long storedMessages,
    Runnable prepare,
    Function<StoreView, List<String>> describeOwnData) {}
