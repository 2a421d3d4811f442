/**
 * Primary-backup replication of a queue over a multicast ring, with an in-sync set that consensus
 * decides. It has no threads, clock or sockets: each replica is owned by its queue's lane.
 */
@NullMarked
package dev.warren.internal.queues.replication;

import org.jspecify.annotations.NullMarked;
