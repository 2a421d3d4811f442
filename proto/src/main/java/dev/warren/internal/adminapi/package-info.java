/** What the admin API's server and Warren's own client agree on beyond the messages. Internal. */
@NullMarked
package dev.warren.internal.adminapi;

import org.jspecify.annotations.NullMarked;
