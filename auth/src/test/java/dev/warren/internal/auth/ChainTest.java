package dev.warren.internal.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.warren.auth.Access;
import dev.warren.auth.AuthBackend;
import dev.warren.auth.AuthCacheStore;
import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.AuthSettings.Entry;
import dev.warren.internal.auth.backend.CallPool;
import dev.warren.model.Destination;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChainTest {
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final Question READ = Question.resource("/", Destination.queue("q"), Access.READ);

  /** Knows one user, and allows what it is told to. */
  private static final class Scripted implements AuthBackend {
    final String name;
    final String user;
    final AtomicInteger logins = new AtomicInteger();
    final List<Identity> checked = new CopyOnWriteArrayList<>();
    volatile String password = "secret";
    volatile boolean allows = true;
    volatile boolean broken;
    volatile CountDownLatch gate = new CountDownLatch(0);

    Scripted(String name, String user) {
      this.name = name;
      this.user = user;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public Login logIn(Credentials credentials) throws IOException {
      logins.incrementAndGet();
      boolean right =
          credentials.user().equals(user)
              && credentials.password().orElse(password).equals(password);
      pass();
      return right
          ? Login.accept(new Identity(user, List.of(name)), "known")
          : Login.refuse("unknown");
    }

    @Override
    public Verdict check(Identity identity, Question question) throws IOException {
      boolean allowed = allows;
      checked.add(identity);
      pass();
      return Verdict.of(allowed, () -> "the script");
    }

    private void pass() throws IOException {
      try {
        gate.await();
      } catch (InterruptedException e) {
        throw new InterruptedIOException();
      }
      if (broken) {
        throw new IOException("out of\norder");
      }
    }
  }

  private static final class MapStore implements AuthCacheStore {
    final Map<Object, Object> entries = new ConcurrentHashMap<>();

    @Override
    public String name() {
      return "map";
    }

    @Override
    public Object get(Object key) {
      return entries.get(key);
    }

    @Override
    public void put(Object key, Object value, Duration timeToLive) {
      entries.put(key, value);
    }

    @Override
    public void clear() {
      entries.clear();
    }
  }

  private final Scripted first = new Scripted("first", "ann");
  private final Scripted second = new Scripted("second", "ann");
  private final MapStore store = new MapStore();
  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private final PluginBackend internal =
      new PluginBackend(new Scripted("internal", "guest"), Map.of());
  private AuthSettings.Cache cache = new AuthSettings.Cache("caffeine", LONG, false, 1000);
  private Duration recheckInterval = LONG;
  private Chain chain;

  /** Each entry is a name, or two with a slash. The cache stands for the first backend. */
  private void start(String... entries) {
    chain =
        new Chain(
            new AuthSettings(
                Stream.of(entries)
                    .map(
                        text ->
                            new Entry(text.replaceFirst("/.*", ""), text.replaceFirst(".*/", "")))
                    .toList(),
                new Entry("first", "first"),
                cache,
                recheckInterval,
                Duration.ZERO,
                null,
                null,
                null,
                Map.of()),
            new Chain.Surroundings(
                internal,
                () -> List.of(first, second),
                () -> List.of(store),
                (expression, text) -> false,
                meters));
  }

  @AfterEach
  void stop() {
    if (chain != null) {
      chain.close();
    }
    internal.close();
  }

  private CompletableFuture<Chain.Attempt> attempt(String password) {
    return chain.logIn(Credentials.of("ann", password), "127.0.0.1", LONG);
  }

  private Grant logIn(String password) {
    return attempt(password).join().grant();
  }

  private static Decision decide(Grant grant, Question question) {
    return Undecided.retry(
            () -> CompletableFuture.completedFuture(grant.decide(question)), Runnable::run)
        .join();
  }

  private double cacheCount(String result) {
    return meters.get("warren.auth.cache.requests").tag("result", result).counter().count();
  }

  @Test
  void theFirstEntryThatAcceptsAloneAuthorises() {
    first.allows = false;
    start("internal", "first", "second");
    assertThat(decide(logIn("secret"), READ))
        .hasToString("first: the script")
        .matches(Decision::isDenial);
    assertThat(second.logins).hasValue(0);
  }

  @Test
  void refusalsAndFailuresFallThrough() {
    first.broken = true;
    start("internal", "first", "second");
    Chain.Attempt attempt = attempt("secret").join();
    assertThat(attempt.steps())
        .map(Decision::toString)
        .containsExactly("internal: unknown", "first failed: out of\\norder", "second: known");
    assertThat(logIn("wrong")).isNull();
  }

  @Test
  void aSplitEntryLooksTheUserUpWithoutItsPasswordAndJoinsTheTags() {
    second.password = "another";
    start("first/second");
    Grant grant = logIn("secret");
    assertThat(grant.tags()).containsExactly("first", "second");
    assertThat(decide(grant, READ).backend()).isEqualTo("second");
    assertThat(second.checked)
        .singleElement()
        .extracting(Identity::tags)
        .isEqualTo(List.of("first", "second"));
    assertThat(logIn("another")).isNull();

    chain.close();
    start("first/internal");
    assertThat(logIn("secret")).isNull();
  }

  @Test
  void aBackendThatHangsLeavesTimeForTheNext() {
    first.gate = new CountDownLatch(1);
    start("first", "second");
    Chain.Attempt attempt =
        chain.logIn(Credentials.of("ann", "secret"), "", Duration.ofSeconds(2)).join();
    assertThat(attempt.steps().get(0).toString()).startsWith("first failed: no answer within");
    assertThat(attempt.grant().authoriser().name()).isEqualTo("second");
  }

  @Test
  void callsPastTheLimitsWaitAndThenFail() {
    first.gate = new CountDownLatch(1);
    start("first");
    List<CompletableFuture<Chain.Attempt>> held =
        Stream.generate(() -> attempt("secret"))
            .limit(CallPool.THREADS + CallPool.WAITING_MAX)
            .toList();
    assertThat(attempt("secret").join().steps())
        .singleElement()
        .asString()
        .contains("calls are waiting");
    await().until(() -> first.logins.get() == CallPool.THREADS);
    first.gate.countDown();
    assertThat(held).allMatch(each -> each.join().grant() != null);
  }

  @Test
  void aLoginRemembersWhatWasAllowedForAWhileAndNoRefusal() {
    recheckInterval = Duration.ofSeconds(1);
    first.allows = false;
    start("first");
    Grant grant = logIn("secret");
    assertThat(decide(grant, READ).isAllowed()).isFalse();
    first.allows = true;
    assertThat(decide(grant, READ).isAllowed()).isTrue();
    first.allows = false;
    await().until(() -> !decide(grant, READ).isAllowed());
    assertThat(first.checked).hasSize(3);
  }

  @Test
  void aListingAsksAboutManyVhostsInFewRounds() {
    first.allows = false;
    start("first");
    Grant grant = logIn("secret");
    List<Question> vhosts =
        IntStream.range(0, 2 * Undecided.ROUNDS_MAX)
            .mapToObj(i -> Question.vhost("v" + i, Access.READ, ""))
            .toList();
    long denied =
        Undecided.retry(
                () ->
                    CompletableFuture.completedFuture(
                        vhosts.stream()
                            .filter(each -> grant.decideAmong(each, vhosts::stream).isDenial())
                            .count()),
                Runnable::run)
            .join();
    assertThat(denied).isEqualTo(vhosts.size());
    assertThat(first.checked).hasSameSizeAs(vhosts);
  }

  @Test
  void thoseWhoMissTogetherShareOneCall() {
    first.gate = new CountDownLatch(1);
    start("cache");
    List<CompletableFuture<Chain.Attempt>> crowd =
        Stream.generate(() -> attempt("secret")).limit(50).toList();
    first.gate.countDown();
    assertThat(crowd).allMatch(each -> each.join().grant() != null);
    assertThat(logIn("secret")).isNotNull();
    assertThat(first.logins).hasValue(1);
    assertThat(List.of(cacheCount("miss"), cacheCount("shared"), cacheCount("hit")))
        .containsExactly(1.0, 49.0, 1.0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void refusalsAreCachedOnlyIfAskedAndFailuresNever(boolean keepsRefusals) {
    cache = new AuthSettings.Cache("caffeine", LONG, keepsRefusals, 1000);
    start("cache");
    first.broken = true;
    assertThat(logIn("secret")).isNull();
    first.broken = false;
    assertThat(logIn("secret")).isNotNull();
    assertThat(logIn("next")).isNull();
    first.password = "next";
    assertThat(logIn("next") == null).isEqualTo(keepsRefusals);
  }

  @Test
  void aPluginsStoreHoldsNoPasswordAndItsEntriesExpire() {
    cache = new AuthSettings.Cache("map", Duration.ofMillis(300), false, 1000);
    start("cache");
    assertThat(logIn("secret")).isNotNull();
    assertThat(store.entries).hasSize(1).asString().doesNotContain("secret");
    first.password = "next";
    await().until(() -> logIn("secret") == null);
  }

  @Test
  void anAnswerThatWasUnderWayDoesNotOutliveAClearing() {
    start("cache");
    Grant grant = logIn("secret");
    first.gate = new CountDownLatch(1);
    CompletableFuture<Decision> early = grant.ask(READ);
    await().until(() -> first.checked.size() == 1);
    first.allows = false;
    chain.clearCache();
    first.gate.countDown();
    assertThat(early.join().isAllowed()).isTrue();
    assertThat(grant.ask(READ).join().isAllowed()).isFalse();
  }

  @Test
  void aNameThatNoPluginHasStopsTheStart() {
    assertThatThrownBy(() -> start("third"))
        .isInstanceOf(WarrenException.class)
        .hasMessageContaining("'third'");
  }
}
