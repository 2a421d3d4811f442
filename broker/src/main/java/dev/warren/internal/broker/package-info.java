/** What any protocol can ask of a node. Start at {@link dev.warren.internal.broker.Broker}. */
@NullMarked
package dev.warren.internal.broker;

import org.jspecify.annotations.NullMarked;
