/** Who is in the cluster: forming it, joining and leaving it, and each node's state. Internal. */
@NullMarked
package dev.warren.internal.membership;

import org.jspecify.annotations.NullMarked;
