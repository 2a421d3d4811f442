package dev.warren.internal.broker;

import dev.warren.internal.auth.Undecided;
import dev.warren.internal.broker.access.Guard;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.common.Futures;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.Watch;
import dev.warren.internal.topology.GlobalParameter;
import dev.warren.internal.topology.Parameter;
import dev.warren.internal.topology.Permission;
import dev.warren.internal.topology.Policy;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.TopicPermission;
import dev.warren.internal.topology.TopologyChange;
import dev.warren.internal.topology.User;
import dev.warren.internal.topology.Vhost;
import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The changes that one caller may see, by the rights it has when they are polled. Users come with
 * their hashes withheld. Polled by one thread at a time.
 */
public final class TopologyWatch implements AutoCloseable {
  private final Watch watch;
  private final long startIndex;
  private final @Nullable String onlyVhost;
  private final Supplier<Guard> guards;
  private final Runnable onMore;

  /** Taken from the watch, and waiting for a backend's answer. */
  private Watch.@Nullable Entry held;

  private long position;

  /** The visible changes of one log entry, of which there is at least one. */
  public record Entry(long index, List<TopologyChange<?>> changes) {}

  TopologyWatch(
      Watch watch,
      long startIndex,
      @Nullable String onlyVhost,
      Supplier<Guard> guards,
      Runnable onMore) {
    this.onMore = onMore;
    this.watch = watch;
    this.startIndex = startIndex;
    this.position = startIndex;
    this.onlyVhost = onlyVhost;
    this.guards = guards;
  }

  /** The index after which this watch began. */
  public long startIndex() {
    return startIndex;
  }

  /** The index of the last entry that was returned or passed over, to resume after. */
  public long position() {
    return position;
  }

  /**
   * The next entry, or null if there is none yet.
   *
   * @throws WarrenException as {@link Watch#poll} does, and with {@code ACCESS_REFUSED} once the
   *     caller is deleted, or loses its tag or a vhost
   */
  public @Nullable Entry poll() {
    for (held = held != null ? held : watch.poll(); held != null; held = watch.poll()) {
      List<TopologyChange<?>> visible;
      try {
        visible = visibleIn(held);
      } catch (Undecided waiting) {
        Futures.onEnd(waiting.decided(), answer -> onMore.run(), never -> {});
        return null;
      }
      position = held.index();
      if (!visible.isEmpty()) {
        var entry = new Entry(held.index(), Collections.unmodifiableList(visible));
        held = null;
        return entry;
      }
    }
    return null;
  }

  private List<TopologyChange<?>> visibleIn(Watch.Entry entry) {
    Guard guard = guards.get();
    guard.require(Tag.MANAGEMENT);
    List<TopologyChange<?>> visible = new ArrayList<>();
    for (Change each : entry.changes()) {
      if (each instanceof TopologyChange<?> change
          && change.subject() instanceof Permission grant) {
        endIfShutOut(guard, grant);
      }
      if (each instanceof TopologyChange<?> change && isVisible(guard, change.subject())) {
        visible.add(change instanceof TopologyChange.OfUser user ? withheld(user) : change);
      }
    }
    return visible;
  }

  @Override
  public void close() {
    watch.close();
  }

  /** The caller would otherwise go on believing in a vhost whose changes it no longer hears of. */
  private void endIfShutOut(Guard guard, Permission grant) {
    if (guard.isCaller(grant.user()) && isWanted(grant.vhost())) {
      guard.requireSees(grant.vhost());
    }
  }

  private boolean isVisible(Guard guard, Object subject) {
    if (subject instanceof Binding binding) {
      return sees(guard, binding.vhost());
    } else if (subject instanceof Queue queue) {
      return sees(guard, queue.vhost());
    } else if (subject instanceof Exchange exchange) {
      return sees(guard, exchange.vhost());
    } else if (subject instanceof Vhost vhost) {
      return sees(guard, vhost.name());
    } else if (subject instanceof Policy policy) {
      return isWanted(policy.vhost()) && guard.governs(policy.vhost());
    } else if (subject instanceof Parameter parameter) {
      return isWanted(parameter.vhost()) && guard.governs(parameter.vhost());
    } else if (subject instanceof Permission grant) {
      return isWanted(grant.vhost()) && guard.has(Tag.ADMINISTRATOR);
    } else if (subject instanceof TopicPermission grant) {
      return isWanted(grant.vhost()) && guard.has(Tag.ADMINISTRATOR);
    }
    return onlyVhost == null
        && guard.has(subject instanceof GlobalParameter ? Tag.POLICYMAKER : Tag.ADMINISTRATOR);
  }

  private boolean sees(Guard guard, String vhost) {
    return isWanted(vhost) && guard.sees(vhost);
  }

  private boolean isWanted(String vhost) {
    return onlyVhost == null || onlyVhost.equals(vhost);
  }

  private static TopologyChange.OfUser withheld(TopologyChange.OfUser change) {
    User before = change.before();
    User after = change.after();
    return new TopologyChange.OfUser(
        before == null ? null : before.withHashWithheld(),
        after == null ? null : after.withHashWithheld(),
        change.actor());
  }
}
