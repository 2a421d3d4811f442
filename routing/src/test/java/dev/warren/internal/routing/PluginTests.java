package dev.warren.internal.routing;

import static dev.warren.internal.routing.RoutingFixture.binding;
import static dev.warren.internal.routing.RoutingFixture.exchange;
import static dev.warren.internal.routing.RoutingFixture.message;
import static dev.warren.internal.routing.RoutingFixture.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.model.Binding;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.Message;
import dev.warren.model.WarrenException;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.ExchangeType;
import dev.warren.routing.Matches;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PluginTests {
  @TempDir Path folder;

  /** A fanout that throws at the step that a binding's or message's key names. */
  public static final class Faulty implements ExchangeType {
    @Override
    public String name() {
      return "x-faulty";
    }

    @Override
    public void validateBinding(Exchange exchange, Binding binding) {
      failAt("validate", binding.routingKey());
    }

    @Override
    public BindingIndex newIndex(Exchange exchange) {
      failAt("create", exchange.name());
      List<Binding> bindings = new ArrayList<>();
      return new BindingIndex() {
        @Override
        public void add(Binding binding) {
          bindings.add(binding);
          failAt("add", binding.routingKey());
        }

        @Override
        public void remove(Binding binding) {
          failAt("remove", binding.routingKey());
          bindings.remove(binding);
        }

        @Override
        public void match(Message message, List<String> routingKeys, Matches matches) {
          bindings.forEach(matches::add);
          failAt("match", message.routingKey());
        }
      };
    }

    private static void failAt(String step, String key) {
      if (key.equals(step)) {
        throw new NoClassDefFoundError("broken at " + step);
      }
    }
  }

  /** Takes the name of a built-in type. */
  public static final class SecondTopic implements ExchangeType {
    @Override
    public String name() {
      return "topic";
    }

    @Override
    public BindingIndex newIndex(Exchange exchange) {
      return new Faulty().newIndex(exchange);
    }
  }

  private final RoutingFixture node = new RoutingFixture();

  @Test
  void aTypeOnTheClassPathIsFound() {
    assertThat(node.types.names())
        .containsExactly(
            "amqp-filter", "direct", "fanout", "headers", "topic", "x-consistent-hash", "x-faulty");
    node.declare("x", "x-faulty");
    node.bind("x", "q", "");
    assertThat(node.reasons("x", message("")))
        .containsExactly("the exchange type chose this binding");
  }

  @Test
  void aFaultInValidationOrMatchingFailsOnlyThatCall() {
    node.declare("x", "x-faulty");
    node.bind("x", "q", "");
    assertThat(refusal(() -> node.bind("x", "q", "validate")).code()).isEqualTo(ErrorCode.INTERNAL);
    assertThat(refusal(() -> node.route("x", message("match"))))
        .hasMessageContainingAll("exchange 'x'", "'x-faulty'", "broken at match");
    assertThat(node.queues("x", message(""))).containsExactly("q");
  }

  @Test
  void aFaultWhileAddingStopsTheExchangeUntilThatBindingGoes() {
    node.declare("x", "x-faulty");
    node.declare("front", "direct");
    node.bind("front", "e:x", "through");
    node.bind("front", "q", "past");
    Binding poison = node.bind("x", "poison", "add");
    node.bind("x", "later", "");
    assertThat(refusal(() -> node.route("front", message("through"))))
        .hasMessageContaining("broken at add");
    assertThat(node.queues("front", message("past"))).containsExactly("q");
    node.table.removeBinding(poison);
    assertThat(node.queues("x", message(""))).containsExactly("later");
  }

  @Test
  void aFaultWhileRemovingOrCreatingNeverMisroutes() {
    node.declare("x", "x-faulty");
    node.bind("x", "q", "");
    node.table.removeBinding(node.bind("x", "gone", "remove"));
    assertThat(refusal(() -> node.route("x", message(""))))
        .hasMessageContaining("broken at remove");
    node.declare("create", "x-faulty");
    assertThat(refusal(() -> node.route("create", message("")))).hasMessageContaining("at create");
  }

  @Test
  void aMissingTypeIsRefusedAndFailsRoutingRatherThanFallingToTheAlternate() {
    assertThat(refusal(() -> node.declare("x", "x-absent")))
        .hasMessageStartingWith("unknown exchange type 'x-absent'; this node has amqp-filter, ");
    node.declare("spare", "fanout");
    node.table.putExchange(exchange("x", "x-absent"), "spare");
    node.table.addBinding(binding("x", "q", ""));
    WarrenException refusal = refusal(() -> node.route("x", message("")));
    assertThat(refusal.code()).isEqualTo(ErrorCode.UNSUPPORTED);
    assertThat(refusal).hasMessageContaining("'x-absent' is not installed on this node");
  }

  @Test
  void anUnusableFolderOrJarIsNamed() throws IOException {
    assertThat(refusal(() -> ExchangeTypes.load(folder.resolve("nowhere"))))
        .hasMessageContaining("nowhere' is not a readable folder");
    Files.writeString(folder.resolve("a.jar"), "not a zip");
    assertThat(loadFailure()).contains("a.jar' is not a readable jar");
    writeJar("a.jar", "com.example.Absent");
    assertThat(loadFailure()).contains("a.jar", "com.example.Absent");
    writeJar("a.jar", "java.lang.String");
    assertThat(loadFailure()).contains("a.jar", "does not implement ExchangeType");
  }

  @Test
  void duplicatesAreNamed() throws IOException {
    writeJar("a.jar", SecondTopic.class.getName());
    assertThat(loadFailure()).contains("two exchange types are named 'topic'", "SecondTopic");
    writeJar("b.jar", SecondTopic.class.getName() + " # a newer version");
    assertThat(loadFailure()).contains("a.jar", "b.jar", "remove one");
  }

  private String loadFailure() {
    return refusal(() -> ExchangeTypes.load(folder)).getMessage();
  }

  private void writeJar(String name, String provider) throws IOException {
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(folder.resolve(name)))) {
      jar.putNextEntry(new JarEntry("META-INF/services/" + ExchangeType.class.getName()));
      jar.write(provider.getBytes(UTF_8));
    }
  }
}
