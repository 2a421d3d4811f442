package dev.warren.internal.membership;

import dev.warren.internal.proto.membership.MembershipProtos.Needs;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.StoreListener;
import dev.warren.internal.store.StoreView;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Copies what the replicated state needs of a release into the identity file, which a boot reads
 * first.
 */
final class NeedsRecorder implements StoreListener {
  private final DataFolder folder;
  private final RosterSection roster;

  NeedsRecorder(DataFolder folder, RosterSection roster) {
    this.folder = folder;
    this.roster = roster;
  }

  @Override
  public void onApplied(StoreView view, List<Change> changes) {
    onReplaced(view);
  }

  @Override
  public void onReplaced(StoreView view) {
    Needs recorded = folder.identity().getNeeds();
    Needs now = roster.needs(view);
    // A replay passes through older states, and must not lower the record.
    if (now.getMachineVersion() > recorded.getMachineVersion()
        || !recorded.getFeaturesList().containsAll(now.getFeaturesList())) {
      Set<String> features = new TreeSet<>(recorded.getFeaturesList());
      features.addAll(now.getFeaturesList());
      folder.update(
          identity ->
              identity.setNeeds(
                  Needs.newBuilder()
                      .setMachineVersion(
                          Math.max(now.getMachineVersion(), recorded.getMachineVersion()))
                      .addAllFeatures(features)));
    }
  }
}
