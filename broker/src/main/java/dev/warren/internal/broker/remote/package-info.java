/** Queues on other nodes, reached over a pipe of the cluster link. */
@NullMarked
package dev.warren.internal.broker.remote;

import org.jspecify.annotations.NullMarked;
