/** What every verb has: its terminal, its exit codes and its way to fail. Internal. */
@NullMarked
package dev.warren.internal.cli.command;

import org.jspecify.annotations.NullMarked;
