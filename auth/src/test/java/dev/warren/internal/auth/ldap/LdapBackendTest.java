package dev.warren.internal.auth.ldap;

import static dev.warren.internal.auth.DirectoryFixture.GROUPS;
import static dev.warren.internal.auth.DirectoryFixture.PEOPLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.auth.Access;
import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.AuthorityFixture;
import dev.warren.internal.auth.DirectoryFixture;
import dev.warren.internal.auth.ldap.LdapSettings.Bind;
import dev.warren.internal.auth.ldap.LdapSettings.Transport;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.tls.TlsSettings;
import dev.warren.model.Destination;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LdapBackendTest {
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final Bind SERVICE = Bind.as(DirectoryFixture.SERVICE, "service-secret");
  private static final Credentials ANN = Credentials.of("ann", "secret");
  private static final Question ORDERS =
      Question.resource("shop", Destination.queue("ann-orders"), Access.READ);

  @TempDir static Path folder;
  private static AuthorityFixture authority;
  private static DirectoryFixture directory;

  private final List<LdapBackend> backends = new ArrayList<>();
  private List<HostPort> servers = List.of(local(directory.port()));
  private Transport transport = Transport.PLAIN;
  private TlsSettings tls = authority.settings(null);
  private String pattern = "cn=${username}," + PEOPLE;
  private Template bindPattern;
  private LdapSettings.Lookup lookup;
  private Bind otherBind = Bind.AS_USER;
  private Duration timeout = LONG;
  private String tags = "[]";

  @BeforeAll
  static void fill() throws Exception {
    authority = new AuthorityFixture(folder, "ca");
    directory = new DirectoryFixture(authority.context(authority.server("ldap")));
    String ann = directory.addUser("ann", "secret", "shop", "^ann-");
    String bob = directory.addUser("bob", "secret");
    directory.addGroup("shop", ann, DirectoryFixture.group("all"));
    directory.addGroup("staff", DirectoryFixture.group("shop"));
    directory.addGroup("all", DirectoryFixture.group("staff"));
    directory.addGroup("admins", bob);
  }

  @AfterAll
  static void stopDirectory() {
    directory.close();
  }

  @AfterEach
  void stop() {
    backends.forEach(LdapBackend::close);
  }

  private static HostPort local(int port) {
    return new HostPort("127.0.0.1", port);
  }

  private static String expand(String query) {
    return query.replace("GROUPS", GROUPS).replace("PEOPLE", PEOPLE);
  }

  private LdapBackend backend(String query) {
    Query all = Query.read(expand(query));
    var backend =
        new LdapBackend(
            new LdapSettings(
                servers,
                transport,
                tls,
                new Template(pattern),
                bindPattern,
                lookup,
                otherBind,
                GROUPS,
                timeout,
                LONG,
                4,
                false,
                new LdapSettings.Queries(Query.readTags(expand(tags)), all, all, all)),
            (expression, text) -> Pattern.compile(expression).matcher(text).find());
    backends.add(backend);
    return backend;
  }

  private static Optional<Identity> logIn(LdapBackend backend, Credentials credentials) {
    return backend.logIn(credentials, LONG).join().identity();
  }

  private static Verdict check(LdapBackend backend, Credentials credentials, Question question) {
    Identity user = logIn(backend, credentials).orElseThrow();
    return backend
        .check(
            user,
            question,
            backend.needsPassword() ? credentials : Credentials.vouchedFor(user.name()))
        .join();
  }

  @Test
  void aLoginIsABindWithAPasswordThatIsNotEmpty() {
    tags = "[{administrator, {in_group, \"cn=admins,GROUPS\"}}, {management, {constant, true}}]";
    LdapBackend backend = backend("true");
    assertThat(logIn(backend, ANN).orElseThrow().tags()).containsExactly("management");
    assertThat(logIn(backend, Credentials.of("bob", "secret")).orElseThrow().tags())
        .containsExactly("administrator", "management");
    assertThat(
            List.of(
                Credentials.of("ann", "wrong"),
                Credentials.of("ann", ""),
                Credentials.of("", "x"),
                Credentials.of("eve", "secret"),
                Credentials.vouchedFor("ann")))
        .allMatch(credentials -> logIn(backend, credentials).isEmpty());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          true  | {constant, true}
          false | {constant, false}
          true  | {exists, "cn=${vhost},GROUPS"}
          false | {exists, "cn=${name},GROUPS"}
          true  | {in_group, "cn=${vhost},GROUPS"}
          false | {in_group, "cn=staff,GROUPS"}
          false | {in_group, "cn=shop,GROUPS", "owner"}
          false | {in_group, "cn=absent,GROUPS"}
          true  | {in_group_nested, "CN=All, GROUPS"}
          true  | {in_group_nested, "cn=staff,GROUPS", "member", single_level}
          false | {in_group_nested, "cn=admins,GROUPS", "member", subtree}
          true  | {for, [{permission, write, false}, {permission, read, {for, [{resource, queue, true}]}}]}
          false | {'and', [true, {'not', {constant, true}}]}
          true  | {'or', [false, true, {for, []}]}
          true  | {equals, "${vhost}", {attribute, "${user_dn}", "description"}}
          false | {equals, {string, "${name}"}, <<"ann">>}
          false | {equals, {attribute, "${user_dn}", "mail"}, ""}
          true  | {match, {string, "${name}"}, {string, "^${username}-"}}
          true  | {match, "${name}", {attribute, "${user_dn}", "description"}}
          false | {match, {attribute, "cn=absent,PEOPLE", "cn"}, ".*"}
          """)
  void everyFormOfQuery(boolean expected, String query) {
    assertThat(check(backend(query), ANN, ORDERS).isAllowed()).isEqualTo(expected);
  }

  @Test
  void aUserInTooManyGroupsGetsNoAnswerAndTheLimitIsNamed() throws Exception {
    try (var crowded = new DirectoryFixture(null)) {
      servers = List.of(local(crowded.port()));
      String ann = crowded.addUser("ann", "secret");
      String bob = crowded.addUser("bob", "secret");
      for (int i = 0; i < 10_000; i++) {
        crowded.addGroup("g" + i, ann, bob);
      }
      // Bob is in this one directly, and Ann through another.
      crowded.addGroup("one more", bob, DirectoryFixture.group("g0"));

      assertThat(check(backend("{in_group_nested, \"cn=g9999,GROUPS\"}"), ANN, ORDERS).isAllowed())
          .isTrue();
      LdapBackend negated = backend("{'not', {in_group_nested, \"cn=banned,GROUPS\"}}");
      assertThatThrownBy(() -> check(negated, ANN, ORDERS))
          .hasMessageContaining("the user is in more than 10000 groups");
      assertThatThrownBy(() -> check(negated, Credentials.of("bob", "secret"), ORDERS))
          .hasMessageContaining("'" + GROUPS + "' finds more than 10000 entries");
    }
  }

  @Test
  void vhostsAndTopicsHaveTheirVariablesAndTheReasonNamesTheRule() {
    LdapBackend vhosts =
        backend(
            "{for, [{permission, read, true}, {permission, write, {in_group, \"cn=${vhost},GROUPS\"}}]}");
    assertThat(check(vhosts, ANN, Question.vhost("admins", Access.READ, "")).isAllowed()).isTrue();
    assertThat(check(vhosts, ANN, Question.vhost("admins", Access.WRITE, "")).reason())
        .isEqualTo(
            "the vhost_access query is false: for permission = write; in_group 'cn=admins,"
                + GROUPS
                + "' is false");
    LdapBackend topics =
        backend(
            "{equals, \"${resource} ${routing_key}\", \"topic ${variable_map.username}.${variable_map.vhost}\"}");
    assertThat(
            check(topics, ANN, Question.topic("shop", "x", "ann.shop", Access.WRITE)).isAllowed())
        .isTrue();
  }

  @Test
  void aFaultIsNeverTurnedIntoAPermission() {
    assertThatThrownBy(
            () -> check(backend("{'not', {for, [{permission, write, true}]}}"), ANN, ORDERS))
        .hasMessageContaining("no branch");
    assertThatThrownBy(
            () -> check(backend("{'not', {in_group, \"cn=${ad_domain},GROUPS\"}}"), ANN, ORDERS))
        .hasMessageContaining("ad_domain, which has no value");
    otherBind = Bind.ANONYMOUS;
    assertThatThrownBy(() -> check(backend("{'not', {in_group, \"cn=shop,GROUPS\"}}"), ANN, ORDERS))
        .hasMessageContaining("the search of");
    otherBind = Bind.as(DirectoryFixture.SERVICE, "hunter2");
    assertThatThrownBy(() -> check(backend("{'not', {exists, \"GROUPS\"}}"), ANN, ORDERS))
        .hasMessageContaining("is refused")
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Smith, J",
        "a+b",
        "back\\slash",
        "a*",
        "(x)(cn=*)",
        "j@example.com",
        "#1",
        "zoë \"z\" <a;b>",
        "ann,ou=people",
        ".*"
      })
  void namesStayTextByNameAndByDn(String name) throws Exception {
    String dn = directory.addUser(name, "own");
    directory.addGroup("of " + name, dn);
    String query =
        "{'and', [{in_group, \"cn=of ${vhost},GROUPS\"}, {in_group_nested, \"cn=of ${vhost},GROUPS\"}, {'not', {match, \"abc\", \"^${username}$\"}}]}";
    Question own = Question.vhost(name, Access.WRITE, "");
    assertThat(check(backend(query), Credentials.of(name, "own"), own).isAllowed()).isTrue();
    assertThat(logIn(backend(query), Credentials.of(dn, "own")).orElseThrow().name())
        .isEqualTo(name);

    pattern = "${username}";
    assertThat(check(backend(query), Credentials.of(dn, "own"), own).isAllowed()).isTrue();
    lookup = new LdapSettings.Lookup(PEOPLE, "uid", SERVICE);
    assertThat(check(backend(query), Credentials.of(name, "own"), own).isAllowed()).isTrue();
    assertThat(logIn(backend(query), Credentials.of(name, "secret"))).isEmpty();
  }

  @Test
  void aUserMayBindByOneNameAndThenBeLookedUp() {
    pattern = "${ad_user}";
    assertThat(backend("true").logIn(Credentials.of("people\\", "any"), LONG).join().reason())
        .contains("is empty");
    bindPattern = new Template("cn=${ad_user},ou=${ad_domain}," + DirectoryFixture.BASE);
    lookup = new LdapSettings.Lookup(PEOPLE, "uid", Bind.AS_USER);
    assertThat(
            check(
                    backend("{in_group, \"cn=shop,GROUPS\"}"),
                    Credentials.of("people\\ann", "secret"),
                    ORDERS)
                .isAllowed())
        .isTrue();
  }

  @Test
  void anAccountAuthorisesAUserWhoHasNoPassword() {
    otherBind = SERVICE;
    LdapBackend backend = backend("{in_group, \"cn=shop,GROUPS\"}");
    assertThat(backend.needsPassword()).isFalse();
    assertThat(check(backend, Credentials.vouchedFor("ann"), ORDERS).isAllowed()).isTrue();
    assertThat(check(backend, Credentials.vouchedFor("bob"), ORDERS).isAllowed()).isFalse();
    pattern = "${username}";
    lookup = new LdapSettings.Lookup(PEOPLE, "uid", SERVICE);
    assertThat(
            Stream.of("ann", "eve")
                .filter(name -> logIn(backend("true"), Credentials.vouchedFor(name)).isPresent()))
        .containsExactly("ann");
  }

  @Test
  void connectionsAreReusedAndReplacedWhenTheServerDropsThem() throws Exception {
    try (var own = new DirectoryFixture(null)) {
      own.addUser("ann", "secret");

      servers = List.of(local(own.port()));
      LdapBackend backend = backend("true");
      for (int i = 0; i < 3; i++) {
        assertThat(logIn(backend, ANN)).isPresent();
        assertThat(logIn(backend, Credentials.of("ann", "wrong"))).isEmpty();
      }
      assertThat(own.binders).hasSize(1);
      own.server.closeAllConnections(false);
      assertThat(logIn(backend, ANN)).isPresent();
      assertThat(own.binders).hasSize(2);
    }
  }

  @Test
  void aServerThatIsDownOrSilentIsPassedOver() throws Exception {
    timeout = Duration.ofSeconds(1);
    try (var silent = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
        var closed = new Socket()) {
      closed.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      servers =
          List.of(
              local(closed.getLocalPort()), local(silent.getLocalPort()), local(directory.port()));
      LdapBackend backend = backend("true");
      assertThat(logIn(backend, ANN)).isPresent();
      // Shorter than the silent one's time-out, so that must not be asked again.
      assertThat(backend.logIn(ANN, Duration.ofMillis(900)).join().identity()).isPresent();

      servers = servers.subList(0, 1);
      assertThatThrownBy(() -> logIn(backend("true"), ANN))
          .hasMessageContaining(servers.get(0) + ": connect error")
          .hasMessageNotContaining("secret");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"LDAPS", "STARTTLS"})
  void tlsChecksTheServersAuthorityAndName(Transport secure) throws Exception {
    transport = secure;
    String listener = secure == Transport.LDAPS ? "secure" : "plain";
    servers = List.of(local(directory.server.getListenPort(listener)));
    assertThat(logIn(backend("true"), ANN)).isPresent();

    try (var impostor =
        new DirectoryFixture(authority.context(authority.issue("elsewhere", "CN=elsewhere")))) {
      impostor.addUser("ann", "secret");
      servers = List.of(new HostPort("localhost", impostor.server.getListenPort(listener)));
      assertThatThrownBy(() -> logIn(backend("true"), ANN)).hasCauseInstanceOf(IOException.class);
      assertThat(impostor.binders).isEmpty();
    }
    servers = List.of(local(directory.server.getListenPort(listener)));
    tls = new AuthorityFixture(folder, "other").settings(null);
    assertThatThrownBy(() -> logIn(backend("true"), ANN)).hasCauseInstanceOf(IOException.class);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {in_grop, "x"}                  | expected a query
          {exists, "cn=${user}"}          | no variable 'user'
          {for, [{permision, read, true}]}| no variable 'permision'
          {match, "a", "("}               | a regular expression
          {'and', true}                   | expected a list
          {constant, true                 | a comma or } before the end
          {constant, true} x              | the end at column 18
          """)
  void aFaultyQuerySaysWhatIsWrong(String query, String reason) {
    assertThatThrownBy(() -> Query.read(query))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(reason);
  }
}
