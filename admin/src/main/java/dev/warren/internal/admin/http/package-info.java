/** An HTTP server, and the management API that it serves. */
@NullMarked
package dev.warren.internal.admin.http;

import org.jspecify.annotations.NullMarked;
