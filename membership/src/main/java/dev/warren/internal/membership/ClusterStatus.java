package dev.warren.internal.membership;

import java.util.List;

/**
 * The cluster as one node sees it now. It needs no majority.
 *
 * @param clusterId empty while the node is blank
 * @param leader a member's name, or empty if the node hears none
 * @param self the node that was asked, which is not among the members until it has joined
 * @param members the voters, by name
 */
public record ClusterStatus(
    String clusterId,
    String leader,
    long term,
    int machineVersion,
    MemberStatus self,
    List<MemberStatus> members) {
  /**
   * Whether the metadata store would be without a majority if the node that was asked stopped now.
   * A cluster of one has no others to spare.
   */
  public boolean isSelfQuorumCritical() {
    long othersRunning =
        members.stream()
            .filter(member -> member.isRunning() && !member.name().equals(self.name()))
            .count();
    return members.size() > 1 && self.isRunning() && othersRunning <= members.size() / 2;
  }
}
