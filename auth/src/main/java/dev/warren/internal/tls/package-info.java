/** TLS from PEM files, which are read again when they change. */
@NullMarked
package dev.warren.internal.tls;

import org.jspecify.annotations.NullMarked;
