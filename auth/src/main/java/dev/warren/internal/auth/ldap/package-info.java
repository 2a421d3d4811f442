/** The backend that asks a directory. */
@NullMarked
package dev.warren.internal.auth.ldap;

import org.jspecify.annotations.NullMarked;
