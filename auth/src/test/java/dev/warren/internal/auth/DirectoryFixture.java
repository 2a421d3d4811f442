package dev.warren.internal.auth;

import com.unboundid.ldap.listener.InMemoryDirectoryServer;
import com.unboundid.ldap.listener.InMemoryDirectoryServerConfig;
import com.unboundid.ldap.listener.InMemoryListenerConfig;
import com.unboundid.ldap.listener.interceptor.InMemoryInterceptedSimpleBindRequest;
import com.unboundid.ldap.listener.interceptor.InMemoryOperationInterceptor;
import com.unboundid.ldap.sdk.Attribute;
import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.Modification;
import com.unboundid.ldap.sdk.ModificationType;
import com.unboundid.ldap.sdk.OperationType;
import com.unboundid.ldap.sdk.RDN;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLContext;

/** An LDAP server on loopback, which lets only those who have bound search it. */
public final class DirectoryFixture implements AutoCloseable {
  public static final String BASE = "dc=example,dc=com";
  public static final String PEOPLE = "ou=people," + BASE;
  public static final String GROUPS = "ou=groups," + BASE;
  public static final String SERVICE = "cn=service," + BASE;

  public final InMemoryDirectoryServer server;

  /** The connections on which somebody has tried to bind. */
  public final Set<Long> binders = ConcurrentHashMap.newKeySet();

  /** With a context, it has StartTLS, and a second port for LDAPS. */
  public DirectoryFixture(SSLContext tls) throws LDAPException {
    var config = new InMemoryDirectoryServerConfig(BASE);
    InetAddress loopback = InetAddress.getLoopbackAddress();
    List<InMemoryListenerConfig> listeners =
        new ArrayList<>(
            List.of(
                InMemoryListenerConfig.createLDAPConfig(
                    "plain", loopback, 0, tls == null ? null : tls.getSocketFactory())));
    if (tls != null) {
      listeners.add(
          InMemoryListenerConfig.createLDAPSConfig(
              "secure", loopback, 0, tls.getServerSocketFactory(), null));
    }
    config.setListenerConfigs(listeners);
    config.setAuthenticationRequiredOperationTypes(OperationType.SEARCH);
    config.setEnforceSingleStructuralObjectClass(false);
    config.addAdditionalBindCredentials(SERVICE, "service-secret");
    config.addInMemoryOperationInterceptor(
        new InMemoryOperationInterceptor() {
          @Override
          public void processSimpleBindRequest(InMemoryInterceptedSimpleBindRequest request) {
            binders.add(request.getConnectionID());
          }
        });
    server = new InMemoryDirectoryServer(config);
    server.add(BASE, new Attribute("objectClass", "domain"), new Attribute("dc", "example"));
    server.add(
        PEOPLE, new Attribute("objectClass", "organizationalUnit"), new Attribute("ou", "people"));
    server.add(
        GROUPS, new Attribute("objectClass", "organizationalUnit"), new Attribute("ou", "groups"));
    server.startListening();
  }

  public int port() {
    return server.getListenPort("plain");
  }

  /** Returns the DN. The uid is the name too. */
  public String addUser(String name, String password, String... descriptions) throws LDAPException {
    String dn = new DN(new RDN("cn", name), new DN(PEOPLE)).toString();
    List<Attribute> attributes =
        new ArrayList<>(
            List.of(
                new Attribute("objectClass", "inetOrgPerson"),
                new Attribute("cn", name),
                new Attribute("sn", name),
                new Attribute("uid", name),
                new Attribute("userPassword", password)));
    if (descriptions.length > 0) {
      attributes.add(new Attribute("description", descriptions));
    }
    server.add(dn, attributes);
    return dn;
  }

  public static String group(String name) {
    return new RDN("cn", name) + "," + GROUPS;
  }

  public String addGroup(String name, String... members) throws LDAPException {
    server.add(
        group(name),
        new Attribute("objectClass", "groupOfNames"),
        new Attribute("cn", name),
        new Attribute("member", members));
    return group(name);
  }

  public void setPassword(String dn, String password) throws LDAPException {
    server.modify(dn, new Modification(ModificationType.REPLACE, "userPassword", password));
  }

  @Override
  public void close() {
    server.shutDown(true);
  }
}
