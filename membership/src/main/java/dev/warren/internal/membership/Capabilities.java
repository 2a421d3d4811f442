package dev.warren.internal.membership;

import dev.warren.internal.common.UserText;
import dev.warren.internal.link.Peer;
import dev.warren.internal.proto.membership.MembershipProtos.Member;
import dev.warren.internal.proto.membership.MembershipProtos.Needs;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What one node's release and plugins can do.
 *
 * @param machineVersionMax the newest version of the state machine that it can apply
 * @param features the feature flags that it knows
 */
public record Capabilities(String release, int machineVersionMax, Set<String> features) {
  public Capabilities {
    features = Collections.unmodifiableSortedSet(new TreeSet<>(features));
  }

  /** A feature named {@code PROVIDER/NAME} is asked only of nodes that have {@code PROVIDER/}. */
  public boolean supports(String feature) {
    int slash = feature.indexOf('/');
    return features.contains(feature)
        || (slash > 0 && !features.contains(feature.substring(0, slash + 1)));
  }

  static Capabilities of(Member member) {
    return new Capabilities(
        member.getRelease(), member.getMachineVersionMax(), Set.copyOf(member.getFeaturesList()));
  }

  Member describe(Peer peer) {
    return Member.newBuilder()
        .setNode(peer.toRef())
        .setRelease(release)
        .setMachineVersionMax(machineVersionMax)
        .addAllFeatures(features)
        .build();
  }

  /** Why the node of that name cannot be in a cluster with those needs, or null if it can. */
  public @Nullable String shortfall(String name, Needs needs) {
    if (machineVersionMax < needs.getMachineVersion()) {
      return "the cluster's state machine is at version %d, and %s (release %s) supports only up to %d; run a later release on it"
          .formatted(needs.getMachineVersion(), name, release, machineVersionMax);
    }
    List<String> lacking =
        needs.getFeaturesList().stream()
            .filter(feature -> !supports(feature))
            .map(UserText::quote)
            .toList();
    return lacking.isEmpty()
        ? null
        : "incompatible_feature_flags: the cluster has enabled %s, which %s (release %s) lacks; run a release, with plugins, that has %s"
            .formatted(
                String.join(", ", lacking), name, release, lacking.size() == 1 ? "it" : "them");
  }
}
