package dev.warren.internal.routing.types;

import dev.warren.internal.routing.index.Chain;
import dev.warren.model.Binding;
import dev.warren.routing.Matches;

/** Bindings that match together. */
class BindingChain extends Chain<BindingChain.Member> {
  static final class Member extends Chain.Link<Member> {
    private final Binding binding;

    private Member(Binding binding) {
      this.binding = binding;
    }
  }

  /** Returns the link by which to remove the binding. */
  final Member add(Binding binding) {
    Member member = new Member(binding);
    link(member);
    return member;
  }

  final void reportTo(Matches matches) {
    for (Member member = first(); member != null; member = member.next()) {
      matches.add(member.binding);
    }
  }
}
