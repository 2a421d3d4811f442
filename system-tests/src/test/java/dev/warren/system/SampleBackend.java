package dev.warren.system;

import dev.warren.auth.Access;
import dev.warren.auth.AuthBackend;
import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import java.util.List;
import java.util.Map;

/** A plugin with one user, who may only read. */
public final class SampleBackend implements AuthBackend {
  private String user;

  @Override
  public String name() {
    return "sample";
  }

  @Override
  public void configure(Map<String, String> settings) {
    user = settings.get("only.user");
  }

  @Override
  public Login logIn(Credentials credentials) {
    return credentials.user().equals(user)
        ? Login.accept(new Identity(user, List.of()), "it is the one")
        : Login.refuse("it is another");
  }

  @Override
  public Verdict check(Identity identity, Question question) {
    return question.kind() == Question.Kind.VHOST || question.access() == Access.READ
        ? Verdict.of(true, () -> "anyone may read")
        : Verdict.denyOpenly("read only");
  }
}
