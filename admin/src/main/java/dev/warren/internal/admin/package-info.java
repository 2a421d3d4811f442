/** The gRPC admin API: a thin face on the broker, which validates and authorises. Internal. */
@NullMarked
package dev.warren.internal.admin;

import org.jspecify.annotations.NullMarked;
