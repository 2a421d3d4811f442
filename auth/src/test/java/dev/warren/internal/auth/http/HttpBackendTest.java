package dev.warren.internal.auth.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.auth.Access;
import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.AuthorityFixture;
import dev.warren.internal.auth.WebServiceFixture;
import dev.warren.internal.tls.TlsSettings;
import dev.warren.model.Destination;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.SynchronousQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpBackendTest {
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final String ODD = "a b&c=d+e%20/é#?\n";
  private static final Identity ANN = new Identity(ODD, List.of("management", "x"));
  private static final Question QUEUE = Question.resource("/", Destination.queue("q"), Access.READ);

  @TempDir Path folder;
  private final List<AutoCloseable> open = new ArrayList<>();
  private WebServiceFixture service;
  private boolean posts;
  private boolean discloses;
  private Duration timeout = LONG;

  @BeforeEach
  void start() throws IOException {
    service = new WebServiceFixture();
    open.add(service);
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable each : open) {
      each.close();
    }
  }

  private HttpBackend backend() {
    return backend(TlsSettings.ofClient("test", null, null, null, null));
  }

  private HttpBackend backend(TlsSettings tls) {
    var backend =
        new HttpBackend(
            new HttpSettings(
                service.address("user?site=1"),
                service.address("vhost"),
                service.address("resource"),
                service.address("topic"),
                posts,
                LONG,
                timeout,
                discloses,
                tls));
    open.add(backend);
    return backend;
  }

  private static Login logIn(HttpBackend backend) {
    return backend.logIn(Credentials.of("ann", "hunter2"), LONG).join();
  }

  private static Verdict check(HttpBackend backend, Question question) {
    return backend.check(ANN, question, Credentials.vouchedFor(ODD)).join();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachPathGetsItsParametersIntactOverOneConnection(boolean post) {
    posts = post;
    HttpBackend backend = backend();
    backend.logIn(Credentials.of(ODD, ODD), LONG).join();
    backend.logIn(Credentials.vouchedFor("cert"), LONG).join();
    check(backend, Question.vhost(ODD, Access.WRITE, "::1"));
    check(backend, Question.resource("/", Destination.exchange(""), Access.WRITE));
    check(backend, Question.topic("/", "amq.topic", ODD, Access.READ));

    assertThat(service.requests)
        .extracting(WebServiceFixture.Asked::path)
        .containsExactly("user", "user", "vhost", "resource", "topic");
    assertThat(service.requests)
        .allMatch(
            request ->
                request.method().equals(post ? "POST" : "GET")
                    && request.port() == service.requests.get(0).port());
    assertThat(service.requests.get(0).parameters())
        .containsEntry("username", ODD)
        .containsEntry("password", ODD)
        .hasSize(post ? 2 : 3);
    assertThat(service.requests.get(1).parameters()).doesNotContainKey("password");
    assertThat(service.requests.get(2).parameters())
        .isEqualTo(Map.of("username", ODD, "vhost", ODD, "ip", "::1", "tags", "management x"));
    assertThat(service.requests.get(3).parameters())
        .isEqualTo(
            Map.of(
                "username",
                ODD,
                "vhost",
                "/",
                "resource",
                "exchange",
                "name",
                "amq.default",
                "permission",
                "write",
                "tags",
                "management x"));
    assertThat(service.requests.get(4).parameters())
        .isEqualTo(
            Map.of(
                "username",
                ODD,
                "vhost",
                "/",
                "resource",
                "topic",
                "name",
                "amq.topic",
                "permission",
                "read",
                "tags",
                "management x",
                "routing_key",
                ODD,
                "variable_map.username",
                ODD,
                "variable_map.vhost",
                "/"));
  }

  @ParameterizedTest
  @CsvSource({
    "allow,[]",
    "' ALLOW  Monitoring x ','[monitoring, x]'",
    "deny,refused",
    "deny for hunter2,refused"
  })
  void aLoginsReplyGivesTags(String reply, String expected) {
    service.answer = request -> reply;
    Login login = logIn(backend());
    assertThat(login.identity().map(user -> user.tags().toString()).orElse("refused"))
        .isEqualTo(expected);
    assertThat(login.reason()).doesNotContain("hunter2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "allowed", "<p>allow hunter2", "true", "500", "302", "404"})
  void aStrangeReplyIsAFailureThatQuotesNothing(String reply) {
    service.answer = request -> reply;
    assertThatThrownBy(() -> logIn(backend()))
        .hasMessageContaining("127.0.0.1")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void onlyALoginTakesTagsAndNoReplyIsHuge() {
    HttpBackend backend = backend();
    service.answer = request -> "allow administrator";
    assertThatThrownBy(() -> check(backend, QUEUE)).hasMessageContaining("neither allow nor deny");
    service.answer = request -> "allow" + " ".repeat(1 << 20);
    assertThatThrownBy(() -> check(backend, QUEUE)).hasMessageContaining("past the limit");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aReasonIsDisclosedOnlyIfAsked(boolean disclosure) {
    discloses = disclosure;
    service.answer = request -> "deny Not on Sundays";
    Verdict verdict = check(backend(), QUEUE);
    assertThat(List.of(verdict.isAllowed(), verdict.isDisclosed()))
        .containsExactly(false, disclosure);
    assertThat(verdict.reason()).contains("Not on Sundays");
  }

  @Test
  void aHangUpIsRetriedAndSilenceIsNot() {
    posts = true;
    service.answer = request -> service.requests.size() < 4 ? null : "allow";
    assertThat(logIn(backend()).identity()).isPresent();

    timeout = Duration.ofMillis(200);
    service.answer = request -> new SynchronousQueue<String>().take();
    assertThatThrownBy(() -> logIn(backend())).hasMessageContaining("no answer within 200 ms");
    HttpBackend late = backend();
    service.close();
    assertThatThrownBy(() -> logIn(late)).hasMessageContaining("no connection");
  }

  @Test
  void httpsChecksBothSides() throws Exception {
    var authority = new AuthorityFixture(folder, "ca");
    AuthorityFixture.Issued client = authority.issue("client", "CN=warren");
    service = WebServiceFixture.secure(authority.context(authority.server("server")), true);
    open.add(service);
    assertThat(logIn(backend(authority.settings(client))).identity()).isPresent();
    assertThatThrownBy(() -> logIn(backend(authority.settings(null))))
        .hasCauseInstanceOf(IOException.class);
    assertThatThrownBy(() -> logIn(backend(new AuthorityFixture(folder, "other").settings(client))))
        .hasMessageContaining("PKIX");

    service =
        WebServiceFixture.secure(
            authority.context(authority.issue("elsewhere", "CN=elsewhere")), false);
    open.add(service);
    assertThatThrownBy(() -> logIn(backend(authority.settings(client))))
        .hasMessageContaining("subject alternative names");
  }
}
