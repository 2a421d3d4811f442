/** Faults inside the JVM of a node: in its disk, or planted in its code. Internal. */
@NullMarked
package dev.warren.internal.testcluster.patch;

import org.jspecify.annotations.NullMarked;
