/** An operator's operations on clients, messages and alarms, for every admin protocol. */
@NullMarked
package dev.warren.internal.broker.traffic;

import org.jspecify.annotations.NullMarked;
