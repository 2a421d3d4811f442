package dev.warren.internal.auth.ldap;

import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.UserText;
import dev.warren.internal.tls.TlsSettings;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys {@code auth_ldap.*}.
 *
 * @param bindPattern null to bind as the user's DN
 * @param lookup null if the pattern gives the DN
 * @param otherBind who authorises, and who looks up a user with no password
 * @param groupBase where nested groups are searched; empty if there is none
 * @param timeout for connecting, and for each operation
 * @param logs whether each decision is logged
 */
public record LdapSettings(
    List<HostPort> servers,
    Transport transport,
    TlsSettings tls,
    Template dnPattern,
    @Nullable Template bindPattern,
    @Nullable Lookup lookup,
    Bind otherBind,
    String groupBase,
    Duration timeout,
    Duration connectionAgeMax,
    int connectionsMax,
    boolean logs,
    Queries queries) {
  /** How a connection is protected. */
  public enum Transport {
    PLAIN,
    LDAPS,
    STARTTLS
  }

  /** A search for the user's DN. */
  public record Lookup(String base, String attribute, Bind bind) {}

  /**
   * Who a connection is bound as: the user who logs in, or else this name. Two empty texts are
   * anonymous.
   */
  public record Bind(boolean asUser, String name, String password) {
    public static final Bind AS_USER = new Bind(true, "", "");
    public static final Bind ANONYMOUS = new Bind(false, "", "");

    public static Bind as(String name, String password) {
      return new Bind(false, name, password);
    }

    @Override
    public String toString() {
      return asUser ? "the user" : name.isEmpty() ? "nobody" : UserText.quote(name);
    }
  }

  /** What decides. A user has each tag whose query holds. */
  public record Queries(List<Query.ForTag> tags, Query vhost, Query resource, Query topic) {}
}
