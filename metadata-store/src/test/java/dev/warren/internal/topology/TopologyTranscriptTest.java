package dev.warren.internal.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.warren.model.Binding;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * In a transcript, each line {@code > command} is followed by what it must come to, or by nothing.
 */
class TopologyTranscriptTest {
  @ParameterizedTest
  @ValueSource(strings = {"exchanges", "queues", "lifetimes", "users", "import"})
  void transcript(String name) throws IOException {
    String text;
    try (InputStream in = getClass().getResourceAsStream(name + ".txt")) {
      text = new String(in.readAllBytes(), UTF_8);
    }
    Machine machine = new Machine();
    List<String> lines = text.lines().filter(l -> !l.isBlank() && !l.startsWith("#")).toList();
    for (int i = 0; i < lines.size(); i++) {
      String command = lines.get(i);
      String actual = Machine.describe(machine.run(command.substring(2)));
      if (i + 1 < lines.size() && !lines.get(i + 1).startsWith(">")) {
        assertThat(actual).as(command).isEqualTo(lines.get(++i));
      } else {
        assertThat(actual).as(command).startsWith("CREATED");
      }
    }
  }

  @Test
  void aLongChainOfAutoDeleteExchangesGoesInOneCommand() {
    Machine machine = new Machine();
    machine.run("import vhost v, queue v q, exchange v e0 topic auto-delete, binding v e0 q");
    for (int i = 1; i < 10_000; i++) {
      machine.run(
          "import exchange v e%s topic auto-delete, binding v e%s x:e%s".formatted(i, i, i - 1));
    }
    assertThat(machine.run("delete queue v q").changes()).hasSize(20_001);
    assertThat(machine.state.exchanges()).containsExactlyElementsOf(Reserved.exchanges("v"));
  }

  @Test
  void anImportsReplyStaysSmall() {
    String items = String.join(", ", Collections.nCopies(5_000, "queue absent q"));
    assertThat(new Machine().run("import " + items).reply().size()).isLessThan(1_000);
  }

  @Test
  void bindingsShareTheirNames() {
    Machine machine = new Machine();
    machine.run("import vhost v, queue v q, exchange v e topic, binding v e q a, binding v e q b");
    Binding first = machine.state.bindings().all().first();
    Binding last = machine.state.bindings().all().last();
    assertThat(first.destination()).isSameAs(last.destination());
    assertThat(first.source()).isSameAs(last.source());
    assertThat(first.vhost()).isSameAs(last.vhost());
  }

  @Test
  void aCommandFromANewerVersionStopsTheNode() {
    ByteString command = TopologySection.command("x").setVersion(2).build().toByteString();
    assertThatThrownBy(() -> TopologySection.INSTANCE.apply(Topology.EMPTY, command, new Machine()))
        .hasMessageContaining("version 2");
  }
}
