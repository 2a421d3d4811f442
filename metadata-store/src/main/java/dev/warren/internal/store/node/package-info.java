/** The store as one node runs it: submitting, group commit and leases. Internal. */
@NullMarked
package dev.warren.internal.store.node;

import org.jspecify.annotations.NullMarked;
