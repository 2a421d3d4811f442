/**
 * What a plugin implements to check logins and permissions, or to store the cache of their answers.
 */
@NullMarked
package dev.warren.auth;

import org.jspecify.annotations.NullMarked;
