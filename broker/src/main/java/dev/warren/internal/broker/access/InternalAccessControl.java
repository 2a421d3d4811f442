package dev.warren.internal.broker.access;

import dev.warren.internal.broker.validation.Patterns;
import dev.warren.internal.topology.Key;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.Permission;
import dev.warren.internal.topology.TopicPermission;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.User;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Verdicts from the users and permissions that the cluster stores. */
public final class InternalAccessControl implements AccessControl {
  private static final Pattern VARIABLE = Pattern.compile("\\{(username|vhost)}");

  private final Supplier<Topology> topology;
  private final Patterns patterns;

  public InternalAccessControl(Supplier<Topology> topology, Patterns patterns) {
    this.topology = topology;
    this.patterns = patterns;
  }

  @Override
  public @Nullable Caller logIn(String user, String password) {
    User found = topology.get().users().get(user);
    PasswordHash hash = found == null ? PasswordHash.NONE : found.password();
    return Passwords.verify(hash, password) ? Caller.user(user, hash) : null;
  }

  @Override
  public List<String> tags(Caller caller) {
    User user = topology.get().users().get(caller.name());
    // A node that was behind may have accepted a password that had already been changed.
    if (user != null
        && caller.credential() != null
        && !user.password().equals(caller.credential())) {
      throw new WarrenException(
          ErrorCode.UNAUTHENTICATED,
          "the password of " + Labels.user(caller.name()) + " has been set anew; log in again");
    }
    return user == null ? List.of() : user.tags();
  }

  @Override
  public boolean mayEnter(Caller caller, String vhost) {
    return topology.get().permissions().get(vhost, caller.name()) != null;
  }

  @Override
  public boolean mayUse(Caller caller, String vhost, Destination resource, Access access) {
    Permission grant = topology.get().permissions().get(vhost, caller.name());
    if (grant == null) {
      return false;
    }
    String expression =
        switch (access) {
          case CONFIGURE -> grant.configure();
          case WRITE -> grant.write();
          case READ -> grant.read();
        };
    return allows(expression, resource.name());
  }

  @Override
  public boolean mayUseTopic(
      Caller caller, String vhost, String exchange, String key, Access access) {
    TopicPermission grant =
        topology.get().topicPermissions().get(new Key(vhost, caller.name(), exchange));
    if (grant == null) {
      return true;
    }
    String expression =
        VARIABLE
            .matcher(access == Access.WRITE ? grant.write() : grant.read())
            .replaceAll(
                variable ->
                    Matcher.quoteReplacement(
                        literal(variable.group(1).equals("vhost") ? vhost : caller.name())));
    return allows(expression, key);
  }

  private boolean allows(String expression, String name) {
    return expression.isEmpty() ? name.isEmpty() : patterns.isFound(expression, name);
  }

  private static String literal(String text) {
    return text.replaceAll("[\\p{Punct}&&[^_]]", "\\\\$0");
  }
}
