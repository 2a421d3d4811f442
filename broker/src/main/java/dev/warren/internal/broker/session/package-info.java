/**
 * Messaging clients, in terms that any protocol can use. A client and all that is in it are owned
 * by the lane of its connection.
 */
@NullMarked
package dev.warren.internal.broker.session;

import org.jspecify.annotations.NullMarked;
