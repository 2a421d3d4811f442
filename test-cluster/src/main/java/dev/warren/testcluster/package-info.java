/** Real clusters for tests, in one JVM or as processes, with faults. Public API. */
@NullMarked
package dev.warren.testcluster;

import org.jspecify.annotations.NullMarked;
