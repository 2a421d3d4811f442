package dev.warren.internal.membership;

import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.Peer;
import dev.warren.internal.link.Service;
import dev.warren.internal.membership.Reports.Heard;
import dev.warren.internal.proto.membership.MembershipProtos.Charter;
import dev.warren.internal.proto.membership.MembershipProtos.Proposal;
import dev.warren.internal.proto.membership.MembershipProtos.Vote;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds a blank node its cluster: one that a seed is in already, or else one that a majority of
 * seeds found.
 */
final class Formation {
  private static final Logger LOG = LoggerFactory.getLogger(Formation.class);
  private static final Duration VOTE_TIMEOUT = Duration.ofSeconds(3);
  private static final String REMEDIES =
      "correct the seeds or node.name, or stop it and put both identity and metadata/ back, or give the messages up with reset";

  private final DataFolder folder;
  private final ClusterLink link;
  private final PeerDiscovery discovery;
  private final Deadline listenUntil;
  private final StoredMessages messages;
  private final Founding founding = new Founding();
  private volatile boolean couldFound;
  private final Set<String> warnedOf = new HashSet<>();

  Formation(
      DataFolder folder,
      ClusterLink link,
      PeerDiscovery discovery,
      Deadline listenUntil,
      StoredMessages messages) {
    this.messages = messages;
    this.folder = folder;
    this.link = link;
    this.discovery = discovery;
    this.listenUntil = listenUntil;
  }

  boolean couldFound() {
    return couldFound && !folder.identity().getHeld();
  }

  /** The seeds, and any other member that this node has been told of. Blocks. */
  List<HostPort> contacts() {
    List<HostPort> contacts = new ArrayList<>();
    folder
        .identity()
        .getContactsList()
        .forEach(contact -> contacts.add(HostPort.parse(contact, ClusterLink.DEFAULT_PORT)));
    try {
      contacts.addAll(discovery.find().addresses());
    } catch (IOException e) {
      LOG.debug("Cannot look the seeds up", e);
    }
    return contacts;
  }

  /** Answers a proposer. Blocks on the disk. */
  Vote vote(Proposal proposal) {
    synchronized (folder) {
      if (folder.identity().getHeld() || folder.identity().hasCharter() || messages.areGuarded()) {
        throw new WarrenException(
            ErrorCode.PRECONDITION_FAILED, folder.id().name() + " is not looking for a cluster");
      }
      folder.update(identity -> identity.setVote(Founding.vote(identity.getVote(), proposal)));
      return folder.identity().getVote();
    }
  }

  /**
   * Makes one attempt. Returns what the node is waiting for, or null once it has stored a charter.
   */
  @Nullable String attempt() {
    PeerDiscovery.Seeds seeds;
    try {
      seeds = discovery.find();
    } catch (IOException e) {
      return "cannot look the seeds up: " + Futures.describe(e);
    }
    boolean listened = listenUntil.hasPassed();
    List<HostPort> addresses = new ArrayList<>(seeds.addresses());
    Peer caller = link.formerPeer();
    if (caller != null) {
      addresses.add(caller.address());
    }
    Reports.Survey survey = Reports.survey(link, addresses);
    List<Heard> formed =
        survey.heard().stream().filter(heard -> heard.report().hasCharter()).toList();
    if (!formed.isEmpty()) {
      return adopt(formed);
    }
    if (caller != null
        && survey.heard().stream().noneMatch(heard -> heard.peer().name().equals(caller.name()))) {
      return caller.name()
          + " knows this node as a member that has lost its data, and does not answer now";
    }
    if (!listened) {
      return "listening for members that know this node";
    }
    if (messages.areGuarded()) {
      return "no node of this node's cluster answers%s, and a new cluster would delete %s; %s"
          .formatted(reasons(survey), messages.describe(), REMEDIES);
    }
    return found(seeds, survey);
  }

  private @Nullable String adopt(List<Heard> formed) {
    if (formed.stream().map(Heard::clusterId).distinct().count() > 1) {
      return "the seeds belong to different clusters ("
          + formed.stream()
              .map(heard -> heard.peer().name() + " to " + heard.clusterId())
              .collect(Collectors.joining(", "))
          + "); reset those that are in the wrong one, or choose with join_cluster";
    }
    Charter charter =
        formed.stream()
            .map(heard -> heard.report().getCharter())
            .max(Comparator.comparingInt(Charter::getFoundersCount))
            .orElseThrow();
    if (messages.wouldBeDeletedBy(charter.getClusterId())) {
      return "the seeds of %s are in cluster %s, and joining that would delete %s; %s"
          .formatted(folder.id().name(), charter.getClusterId(), messages.describe(), REMEDIES);
    }
    store(charter, formed.stream().map(heard -> heard.dialled().toString()).toList());
    return null;
  }

  private @Nullable String found(PeerDiscovery.Seeds seeds, Reports.Survey survey) {
    Peer self = link.self();
    boolean isSeed =
        seeds.includesSelf()
            || survey.heard().stream().anyMatch(heard -> heard.peer().id().equals(self.id()));
    List<Heard> others =
        survey.heard().stream()
            .filter(
                heard ->
                    !heard.peer().id().equals(self.id())
                        && seeds.addresses().contains(heard.dialled()))
            .toList();
    List<String> names =
        Stream.concat(Stream.of(self.name()), others.stream().map(heard -> heard.peer().name()))
            .toList();
    int majority = seeds.size() / 2 + 1;
    couldFound = isSeed && names.size() >= majority && Set.copyOf(names).size() == names.size();
    if (!isSeed) {
      return "this node is not among the seeds that answer, so it waits for them to form a cluster"
          + reasons(survey);
    } else if (names.size() < majority) {
      return "forming a cluster needs %d of the %d seeds and has %s%s"
          .formatted(majority, seeds.size(), String.join(", ", names), reasons(survey));
    } else if (!couldFound) {
      return "two of the seeds "
          + String.join(", ", names)
          + " share a name; give each its own node.name";
    } else if (others.stream()
        .anyMatch(
            other ->
                other.report().getCouldFound() && other.peer().id().compareTo(self.id()) < 0)) {
      // Safety does not need this. It keeps proposers from outbidding each other for ever.
      return "another seed is founding the cluster";
    }
    Map<Peer, Founding.Acceptor> acceptors = new LinkedHashMap<>();
    acceptors.put(self, this::vote);
    others.forEach(
        other ->
            acceptors.put(
                other.peer(),
                proposal ->
                    Futures.join(
                        link.request(
                            other.peer().id(),
                            Service.FORMATION,
                            proposal,
                            Vote.parser(),
                            VOTE_TIMEOUT))));
    Charter chosen = founding.propose(self.id(), folder.identity().getVote(), acceptors, majority);
    if (chosen == null) {
      return "the seeds are agreeing on a cluster";
    }
    store(chosen, List.of());
    return null;
  }

  private static String reasons(Reports.Survey survey) {
    return survey.silences().isEmpty() ? "" : " (" + String.join("; ", survey.silences()) + ")";
  }

  private void store(Charter charter, List<String> contacts) {
    // Kept whole even by a node that is no founder, since the founders may hear of it only from
    // here.
    couldFound = false;
    folder.update(identity -> identity.clearVote().setCharter(charter).addAllContacts(contacts));
    LOG.info(
        "{} the cluster {}", folder.isFounder() ? "Founding" : "Joining", charter.getClusterId());
  }

  /**
   * Warns of seeds that are in another cluster. Asking also teaches the link their addresses.
   *
   * @param mayRefuse throw if they are most of the seeds, and this node's own cluster is lost
   *     without them
   */
  void checkNotForeign(boolean mayRefuse) {
    PeerDiscovery.Seeds seeds;
    try {
      seeds = discovery.find();
    } catch (IOException e) {
      LOG.debug("Cannot look the seeds up", e);
      return;
    }
    String own = folder.identity().getCharter().getClusterId();
    Reports.survey(link, seeds.addresses()).heard().stream()
        .filter(heard -> heard.report().hasCharter() && !heard.clusterId().equals(own))
        .collect(
            Collectors.groupingBy(
                Heard::clusterId,
                Collectors.mapping(heard -> heard.peer().name(), Collectors.toList())))
        .forEach(
            (theirs, names) -> {
              String account =
                  "%s holds the data of cluster %s, but %s, among its seeds, %s in cluster %s"
                      .formatted(
                          folder.root(),
                          own,
                          String.join(" and ", names),
                          names.size() == 1 ? "is" : "are",
                          theirs);
              if (mayRefuse && names.size() > seeds.size() / 2 && isLostWithout(names)) {
                throw new WarrenException(
                    ErrorCode.PRECONDITION_FAILED,
                    account
                        + "; to join them, move that folder away and start again, or else correct the seeds");
              }
              if (warnedOf.add(theirs)) {
                LOG.warn("{}", account);
              }
            });
  }

  private boolean isLostWithout(List<String> foreigners) {
    List<String> fellows = folder.identity().getFellowsList();
    long remaining = 1 + fellows.stream().filter(name -> !foreigners.contains(name)).count();
    return fellows.isEmpty() || remaining <= (fellows.size() + 1) / 2;
  }
}
