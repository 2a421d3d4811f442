/**
 * What every verb that talks to a node shares: options, credentials, the channel, errors. Internal.
 */
@NullMarked
package dev.warren.internal.cli.client;

import org.jspecify.annotations.NullMarked;
