/** The backend that asks a web service. */
@NullMarked
package dev.warren.internal.auth.http;

import org.jspecify.annotations.NullMarked;
