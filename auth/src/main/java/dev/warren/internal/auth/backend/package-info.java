/** What a backend is to the chain, and what backends share. */
@NullMarked
package dev.warren.internal.auth.backend;

import org.jspecify.annotations.NullMarked;
