/** How test clusters run their nodes and break their networks. Internal. */
@NullMarked
package dev.warren.internal.testcluster;

import org.jspecify.annotations.NullMarked;
