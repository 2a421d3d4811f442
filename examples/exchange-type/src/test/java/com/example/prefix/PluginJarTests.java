package com.example.prefix;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.warren.internal.routing.Copy;
import dev.warren.internal.routing.ExchangeTypes;
import dev.warren.internal.routing.Explanation;
import dev.warren.internal.routing.RoutingTable;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PluginJarTests {
  private static final String TYPE = "x-longest-prefix";
  private static final Path JAR = Path.of(System.getProperty("plugin.jar"));
  private static final Exchange CALLS =
      new Exchange("/", "calls", TYPE, true, false, false, FieldTable.EMPTY);

  @TempDir Path pluginsDir;

  @Test
  void theTypeIsNotOnTheClassPath() {
    try (ExchangeTypes types = ExchangeTypes.load(pluginsDir)) {
      assertThat(types.find(TYPE)).isEmpty();
    }
  }

  @Test
  void theJarInAPluginsFolderValidatesRoutesAndExplains() throws IOException {
    Files.copy(JAR, pluginsDir.resolve("plugin.jar"));
    try (ExchangeTypes types = ExchangeTypes.load(pluginsDir)) {
      Binding withArguments =
          new Binding(
              "/", "calls", Destination.queue("q"), "", FieldTable.of("a", FieldValue.NULL));
      assertThatThrownBy(() -> types.validateBinding(CALLS, withArguments))
          .hasMessageContaining("takes no arguments");

      RoutingTable table = new RoutingTable(types);
      table.addVhost("/");
      table.putExchange(CALLS, null);
      table.addBinding(binding("world", ""));
      table.addBinding(binding("uk", "+44"));
      table.addBinding(binding("london", "+4420"));
      table.addBinding(binding("paris", "+331"));
      Message call = Message.of("+442079460000", FieldTable.EMPTY);
      assertThat(table.route("/", "calls", call)).map(Copy::queue).containsExactly("london");
      assertThat(table.explain("/", "calls", call).steps().get(0).verdicts())
          .map(Explanation.Verdict::reason)
          .containsExactly(
              "this is the longest prefix",
              "the routing key does not start with this prefix",
              "a longer prefix matches",
              "a longer prefix matches");

      table.removeBinding(binding("london", "+4420"));
      assertThat(table.route("/", "calls", call)).map(Copy::queue).containsExactly("uk");
      table.removeBinding(binding("uk", "+44"));
      assertThat(table.route("/", "calls", call)).map(Copy::queue).containsExactly("world");
    }
  }

  @Test
  void theJarUsesOnlyThePublicApi() throws IOException {
    StringBuilder contents = new StringBuilder();
    try (var jar = new JarFile(JAR.toFile())) {
      for (var entry : Collections.list(jar.entries())) {
        contents.append(new String(jar.getInputStream(entry).readAllBytes(), UTF_8));
      }
    }
    assertThat(contents).contains("dev/warren/routing/").doesNotContain("dev/warren/internal/");
  }

  private static Binding binding(String queue, String prefix) {
    return new Binding("/", "calls", Destination.queue(queue), prefix, FieldTable.EMPTY);
  }
}
