package dev.warren.internal.broker.replicas;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.broker.messaging.Lanes;
import dev.warren.internal.broker.messaging.Peers;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.Pipe;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.queues.ReplicaProtos;
import dev.warren.internal.proto.queues.ReplicaProtos.Note;
import dev.warren.internal.proto.queues.ReplicaProtos.ReplicaFrame;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.replication.Presence;
import dev.warren.internal.queues.replication.ReplicaSet;
import io.netty.channel.EventLoop;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One pipe to each other member, which all replicated queues share. It is also their failure
 * detector: a node is up while its pipe is open and it has said that its queues run. Thread-safe.
 */
public final class ReplicaLinks {
  static final int VERSION = 1;

  /** Called on a lane. */
  public interface Listener {
    void onNote(String from, Note note);

    void onPeerChanged(String node);
  }

  private final Peers peers;
  private final Lanes lanes;
  private final long run;
  private final Listener listener;
  private final Map<String, OutgoingLink> outgoing = new ConcurrentHashMap<>();
  private final Set<Incoming> incoming = ConcurrentHashMap.newKeySet();
  private volatile boolean running;
  private volatile boolean willLead = true;

  public ReplicaLinks(ClusterLink link, Peers peers, Lanes lanes, long run, Listener listener) {

    this.peers = peers;
    this.lanes = lanes;
    this.run = run;
    this.listener = listener;
    link.servePipes(
        Service.REPLICATION,
        lanes.group(),
        (peer, loop) -> new Incoming(peer.name(), Lanes.of(loop)));
  }

  public ReplicaSet.Seat self() {
    return new ReplicaSet.Seat(peers.selfName(), run);
  }

  public Presence presenceOf(String node) {
    return peers.isSelf(node) ? new Presence(run, true, willLead) : linkTo(node).presence();
  }

  public void send(String node, Note note) {
    linkTo(node).send(note);
  }

  /** Dials the members that it has no link to, and drops the links to those that have left. */
  public void followMembers() {
    if (!running) {
      return;
    }
    peers.others().forEach(member -> linkTo(member.name()));
    outgoing.values().forEach(OutgoingLink::dialIfDown);
  }

  private OutgoingLink linkTo(String node) {
    return outgoing.computeIfAbsent(
        node,
        unused -> {
          EventLoop loop = lanes.loopFor(node.hashCode());
          var created =
              new OutgoingLink(
                  Lanes.of(loop),
                  pipe -> peers.dial(node, Service.REPLICATION, loop, pipe),
                  () -> listener.onPeerChanged(node));
          created.dialIfDown();
          return created;
        });
  }

  /** Whether this node's queues run. The others take it for down until they do. */
  public void setRunning(boolean now) {
    running = now;
    incoming.forEach(Incoming::announce);
    followMembers();
  }

  public void setWillLead(boolean now) {
    if (willLead != now) {
      willLead = now;
      incoming.forEach(Incoming::announce);
      listener.onPeerChanged(peers.selfName());
    }
  }

  static ReplicaFrame read(ByteString bytes) throws InvalidProtocolBufferException {
    var input = bytes.newCodedInput();
    input.enableAliasing(true);
    ReplicaFrame frame = ReplicaFrame.parser().parseFrom(input);
    if (frame.getVersion() != VERSION) {
      throw new InvalidProtocolBufferException(
          "a frame between replicas has version " + frame.getVersion() + ", not " + VERSION);
    }
    return frame;
  }

  private final class Incoming implements Pipe.Listener {
    private final String from;
    private final Lane lane;
    private @Nullable Pipe pipe;

    Incoming(String from, Lane lane) {
      this.from = from;
      this.lane = lane;
    }

    @Override
    public void onOpen(Pipe opened) {
      pipe = opened;
      incoming.add(this);
      announce();
      // It is back, so there is no need to wait for the next round of dialling.
      OutgoingLink back = outgoing.get(from);
      if (back != null) {
        back.dialIfDown();
      }
    }

    void announce() {
      lane.execute(
          () ->
              requireNonNull(pipe)
                  .send(
                      ReplicaFrame.newBuilder()
                          .setVersion(VERSION)
                          .setPresence(
                              ReplicaProtos.Presence.newBuilder()
                                  .setRun(running ? run : 0)
                                  .setWillLead(willLead))
                          .build()
                          .toByteString()));
    }

    @Override
    public void onMessage(ByteString message) throws InvalidProtocolBufferException {
      read(message).getNotesList().forEach(note -> listener.onNote(from, note));
    }

    @Override
    public void onWritable() {}

    @Override
    public void onClosed(String reason) {
      incoming.remove(this);
    }
  }
}
