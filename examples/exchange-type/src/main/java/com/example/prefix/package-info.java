/** An exchange-type plugin that uses only Warren's public API. */
@NullMarked
package com.example.prefix;

import org.jspecify.annotations.NullMarked;
