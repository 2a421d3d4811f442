/** The backend that takes a signed token as the password. */
@NullMarked
package dev.warren.internal.auth.oauth;

import org.jspecify.annotations.NullMarked;
