package dev.warren.internal.routing.types;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.routing.index.ShrinkingMap;
import org.jspecify.annotations.Nullable;

/** A word of the topic trie, with the bindings whose pattern ends there. */
final class TopicNode extends BindingChain {
  private final String word;
  private volatile @Nullable TopicNode star;
  private volatile @Nullable TopicNode hash;
  // Most nodes have at most one literal child, and need no map. A child never changes place.
  private volatile @Nullable TopicNode inlineChild;
  private volatile @Nullable ShrinkingMap<String, TopicNode> otherChildren;

  TopicNode(String word) {
    this.word = word;
  }

  @Nullable TopicNode star() {
    return star;
  }

  @Nullable TopicNode hash() {
    return hash;
  }

  /** The child for the word that lies between two offsets of the key. */
  @Nullable TopicNode literal(String key, int start, int end) {
    TopicNode inline = inlineChild;
    if (inline != null
        && inline.word.length() == end - start
        && key.startsWith(inline.word, start)) {
      return inline;
    }
    ShrinkingMap<String, TopicNode> others = otherChildren;
    return others == null ? null : others.get(key.substring(start, end));
  }

  boolean isLeaf() {
    return star == null && hash == null && inlineChild == null && otherChildren == null;
  }

  /** The child for a word of a pattern, made if it is missing. */
  TopicNode child(String pattern, int start, int end) {
    TopicNode child =
        switch (end - start == 1 ? pattern.charAt(start) : ' ') {
          case '*' -> star;
          case '#' -> hash;
          default -> literal(pattern, start, end);
        };
    return child != null ? child : adopt(pattern.substring(start, end));
  }

  private TopicNode adopt(String patternWord) {
    TopicNode child;
    if (patternWord.equals("*")) {
      child = new TopicNode("*");
      star = child;
    } else if (patternWord.equals("#")) {
      child = new TopicNode("#");
      hash = child;
    } else if (inlineChild == null) {
      child = new TopicNode(patternWord);
      inlineChild = child;
    } else {
      child = new TopicNode(patternWord);
      ShrinkingMap<String, TopicNode> others = otherChildren;
      others = others == null ? new ShrinkingMap<>() : others;
      others.put(patternWord, child);
      otherChildren = others;
    }
    return child;
  }

  void drop(TopicNode child) {
    if (child == star) {
      star = null;
    } else if (child == hash) {
      hash = null;
    } else if (child == inlineChild) {
      inlineChild = null;
    } else {
      ShrinkingMap<String, TopicNode> others = requireNonNull(otherChildren);
      others.remove(child.word);
      if (others.isEmpty()) {
        otherChildren = null;
      }
    }
  }
}
