package dev.warren.internal.auth.ldap;

import static java.util.Objects.requireNonNull;

import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPConnectionOptions;
import com.unboundid.ldap.sdk.LDAPConnectionPool;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPSearchException;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchRequest;
import com.unboundid.ldap.sdk.SearchResultEntry;
import com.unboundid.ldap.sdk.SearchScope;
import com.unboundid.ldap.sdk.SimpleBindRequest;
import com.unboundid.ldap.sdk.SingleServerSet;
import com.unboundid.ldap.sdk.StartTLSPostConnectProcessor;
import com.unboundid.util.ssl.HostNameSSLSocketVerifier;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.common.UserText;
import dev.warren.internal.tls.Tls;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The servers, each with a pool of connections. Work goes to the first that answers. */
final class Directory implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Directory.class);
  private static final Duration AVOIDANCE = Duration.ofSeconds(30);
  private static final int ENTRY_BYTES_MAX = 16 << 20;

  /** May be run more than once. */
  interface Work<T> {
    T run(Visit visit) throws LDAPException;
  }

  private static final class Server {
    final String name;
    final LDAPConnectionPool pool;
    volatile Deadline avoidedUntil = Deadline.after(Duration.ZERO);

    Server(String name, LDAPConnectionPool pool) {
      this.name = name;
      this.pool = pool;
    }
  }

  /**
   * One use of a connection. It binds before its first search, so that it never acts as the last
   * user.
   */
  static final class Visit {
    private final LDAPConnection connection;
    private LdapSettings.@Nullable Bind bound;
    private LdapSettings.@Nullable Bind searcher;

    private Visit(LDAPConnection connection) {
      this.connection = connection;
    }

    /** Returns false if the name or the password is wrong. */
    boolean bind(LdapSettings.Bind who) throws LDAPException {
      bound = null;
      try {
        connection.bind(new SimpleBindRequest(who.name(), who.password()));
        bound = who;
      } catch (LDAPException e) {
        if (!List.of(
                ResultCode.INVALID_CREDENTIALS,
                ResultCode.INVALID_DN_SYNTAX,
                ResultCode.NO_SUCH_OBJECT)
            .contains(e.getResultCode())) {
          throw e;
        }
      }
      return bound != null;
    }

    void searchAs(LdapSettings.Bind who) {
      searcher = who;
    }

    List<SearchResultEntry> search(String base, SearchScope scope, Filter filter, String attribute)
        throws LDAPException {
      LdapSettings.Bind who = requireNonNull(searcher);
      if (who.asUser()) {
        throw new LDAPException(
            ResultCode.PARAM_ERROR,
            "the login has no password, so auth_ldap.other_bind cannot be as_user");
      }
      if (!who.equals(bound) && !bind(who)) {
        throw new LDAPException(
            ResultCode.INVALID_CREDENTIALS, "the bind as " + who + " is refused");
      }
      var request = new SearchRequest(base, scope, filter, attribute);
      request.setSizeLimit(Evaluation.GROUPS_MAX);
      try {
        return connection.search(request).getSearchEntries();
      } catch (LDAPSearchException e) {
        // Under a subtree's missing base nothing is found either, but that is a fault of the
        // configuration.
        if (scope.equals(SearchScope.BASE) && e.getResultCode().equals(ResultCode.NO_SUCH_OBJECT)) {
          return List.of();
        }
        if (e.getEntryCount() >= Evaluation.GROUPS_MAX) {
          throw new LDAPException(
              e.getResultCode(),
              "the search of "
                  + UserText.quote(base)
                  + " finds more than "
                  + Evaluation.GROUPS_MAX
                  + " entries",
              e);
        }
        throw new LDAPException(
            e.getResultCode(),
            "the search of " + UserText.quote(base) + " failed: " + e.getResultCode().getName(),
            e);
      }
    }
  }

  private final List<Server> servers = new ArrayList<>();

  /** Connects to nothing yet. */
  Directory(LdapSettings settings) {
    var options = new LDAPConnectionOptions();
    options.setUseSynchronousMode(true);
    options.setConnectTimeoutMillis((int) settings.timeout().toMillis());
    options.setResponseTimeoutMillis(settings.timeout().toMillis());
    options.setMaxMessageSize(ENTRY_BYTES_MAX);
    SSLSocketFactory secure = null;
    if (settings.transport() != LdapSettings.Transport.PLAIN) {
      var tls = new Tls(settings.tls());
      secure = new SecureSockets(tls, settings.timeout());
      if (tls.verifiesPeer()) {
        options.setSSLSocketVerifier(new HostNameSSLSocketVerifier(true));
      }
    }
    boolean startsTls = settings.transport() == LdapSettings.Transport.STARTTLS;
    for (HostPort address : settings.servers()) {
      try {
        var pool =
            new LDAPConnectionPool(
                new SingleServerSet(
                    address.host(), address.port(), startsTls ? null : secure, options),
                null,
                0,
                settings.connectionsMax(),
                startsTls ? new StartTLSPostConnectProcessor(secure) : null,
                false);
        pool.setMaxConnectionAgeMillis(settings.connectionAgeMax().toMillis());

        servers.add(new Server(address.toString(), pool));
      } catch (LDAPException e) {
        close();
        throw new WarrenException(
            ErrorCode.INVALID_ARGUMENT, "cannot set up LDAP: " + e.getMessage(), e);
      }
    }
  }

  <T> T run(Work<T> work) throws IOException {
    List<String> faults = new ArrayList<>();
    Map<Boolean, List<Server>> byHealth =
        servers.stream()
            .collect(Collectors.partitioningBy(server -> server.avoidedUntil.hasPassed()));
    for (Server server :
        Stream.of(true, false)
            .flatMap(healthy -> requireNonNull(byHealth.get(healthy)).stream())
            .toList()) {
      try {
        T result = runOn(server, work);
        server.avoidedUntil = Deadline.after(Duration.ZERO);
        return result;
      } catch (LDAPException e) {
        faults.add(server.name + ": " + describe(e));
        if (!isOfServer(e)) {
          break;
        }
        if (server.avoidedUntil.hasPassed() && servers.size() > 1) {
          LOG.warn(
              "Preferring other LDAP servers for {} s to {}: {}",
              AVOIDANCE.toSeconds(),
              server.name,
              UserText.escape(describe(e)));
        }
        server.avoidedUntil = Deadline.after(AVOIDANCE);
        if (Thread.currentThread().isInterrupted()) {
          break;
        }
      }
    }
    throw new IOException(String.join("; ", faults));
  }

  private static <T> T runOn(Server server, Work<T> work) throws LDAPException {
    while (true) {
      boolean pooled = server.pool.getCurrentAvailableConnections() > 0;
      LDAPConnection connection = server.pool.getConnection();
      boolean sound = false;
      try {
        T result = work.run(new Visit(connection));
        sound = true;
        return result;
      } catch (LDAPException e) {
        sound = !isOfServer(e);
        // The server may have closed it while it was idle. Each such turn drains the pool by one.
        if (!pooled || !e.getResultCode().equals(ResultCode.SERVER_DOWN)) {
          throw e;
        }
      } finally {
        if (sound) {
          server.pool.releaseConnection(connection);
        } else {
          server.pool.discardConnection(connection);
        }
      }
    }
  }

  private static boolean isOfServer(LDAPException e) {
    return !e.getResultCode().isConnectionUsable();
  }

  /** The library's own messages quote its requests and its stack. */
  private static String describe(LDAPException e) {
    if (!isOfServer(e)) {
      return e.getMessage() + "";
    }
    Throwable root = e;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof GeneralSecurityException || root instanceof SSLException) {
      return "TLS failed: " + Futures.describe(root);
    }
    String detail =
        root instanceof LDAPException && !e.getResultCode().equals(ResultCode.CONNECT_ERROR)
            ? ""
            : " (" + Futures.describe(root) + ")";
    return e.getResultCode().getName() + detail;
  }

  @Override
  public void close() {
    servers.forEach(server -> server.pool.close());
  }
}
