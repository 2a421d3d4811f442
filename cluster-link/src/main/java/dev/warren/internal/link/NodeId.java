package dev.warren.internal.link;

import dev.warren.internal.proto.link.LinkProtos.NodeRef;
import java.security.SecureRandom;
import java.util.HexFormat;

/**
 * One life of one node. A node that loses or resets its data keeps its name and takes a new
 * incarnation, so nothing addressed to its former self reaches it.
 */
public record NodeId(String name, String incarnation) implements Comparable<NodeId> {
  private static final char SEPARATOR = '~';

  public static NodeId fresh(String name) {
    return new NodeId(name, HexFormat.of().toHexDigits(new SecureRandom().nextLong()));
  }

  /** Reads what {@link #toString} wrote. */
  public static NodeId parse(String text) {
    int separator = text.lastIndexOf(SEPARATOR);
    return new NodeId(text.substring(0, separator), text.substring(separator + 1));
  }

  public static NodeId of(NodeRef ref) {
    return new NodeId(ref.getName(), ref.getIncarnation());
  }

  public NodeRef toRef() {
    return NodeRef.newBuilder().setName(name).setIncarnation(incarnation).build();
  }

  @Override
  public int compareTo(NodeId other) {
    int byName = name.compareTo(other.name);
    return byName != 0 ? byName : incarnation.compareTo(other.incarnation);
  }

  @Override
  public String toString() {
    return name + SEPARATOR + incarnation;
  }
}
