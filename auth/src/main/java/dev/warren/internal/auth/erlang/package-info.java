/** Erlang's notation for data, in which RabbitMQ's LDAP queries and advanced.config are written. */
@NullMarked
package dev.warren.internal.auth.erlang;

import org.jspecify.annotations.NullMarked;
