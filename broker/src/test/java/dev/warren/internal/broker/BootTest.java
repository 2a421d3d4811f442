package dev.warren.internal.broker;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.warren.auth.Credentials;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.definitions.DefinitionsFile;
import dev.warren.internal.common.Futures;
import dev.warren.internal.routing.Copy;
import dev.warren.internal.routing.ExchangeTypes;
import dev.warren.internal.store.SingleNodeStoreFixture;
import dev.warren.internal.topology.Permission;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologySection;
import dev.warren.internal.topology.User;
import dev.warren.internal.topology.Vhost;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BootTest {
  private static final String ADMINISTRATOR =
      "{\"users\": [{\"name\": \"ops\", \"password\": \"p\", \"tags\": \"administrator\"}]}";

  @TempDir Path folder;

  /** Starts a node on the test's data, and returns what it then holds. */
  private Topology boot(Defaults defaults, List<DefinitionsFile> files, Consumer<Broker> then) {
    try (ExchangeTypes types = ExchangeTypes.load(null);
        SingleNodeStoreFixture node =
            new SingleNodeStoreFixture(folder.resolve("data"), TopologySection.INSTANCE);
        Broker broker =
            new Broker(node.store(), types, BrokerSettings.DEFAULT, new SimpleMeterRegistry())) {
      Futures.join(broker.boot().prepare(defaults, files, BrokerTestBase.TIMEOUT));
      then.accept(broker);
      return Topology.of(node.store().localView());
    }
  }

  @Test
  void aFileWithoutUsersLeavesTheDefaultUserWhoStaysDeletedOnceDeleted() throws IOException {
    List<DefinitionsFile> example =
        List.of(file(Files.readString(Path.of("../examples/definitions.json"))));
    boot(
        Defaults.STOCK,
        example,
        broker -> {
          Caller guest =
              Futures.join(
                  broker
                      .logins()
                      .authenticate(
                          Credentials.of("guest", "guest"),
                          InetAddress.getLoopbackAddress(),
                          BrokerTestBase.TIMEOUT));
          Call call = new Call(guest, BrokerTestBase.TIMEOUT);
          FieldTable headers =
              BrokerTestBase.table("amount", 5000).with("tier", FieldValue.of("new"));
          Message order = Message.of("order.created.eu", headers);
          assertThat(Futures.join(broker.routes().route(call, "/", "orders", order)))
              .map(Copy::queue)
              .containsExactlyInAnyOrder("billing", "shipping.eu", "review");
          Futures.join(broker.users().delete(call, "guest"));
        });
    assertThat(boot(Defaults.STOCK, example, broker -> {}).users()).isEmpty();
  }

  @Test
  void severalFilesLoadTogetherAndTheirAdministratorReplacesGuest() {
    String permissions =
        """
        {"permissions": [{"user": "ops", "vhost": "/", "configure": "", "write": "", "read": ""}]}
        """;
    Topology topology =
        boot(Defaults.STOCK, List.of(file(permissions), file(ADMINISTRATOR)), broker -> {});
    assertThat(topology.users()).map(User::name).containsExactly("ops");
    assertThat(topology.permissions()).map(Permission::user).containsExactly("ops");
  }

  @Test
  void aConfiguredDefaultUserIsCreatedWhateverTheFilesHold() {
    Defaults own = new Defaults("main", "me", "pw", List.of("management"), ".*", ".*", ".*");
    Topology topology = boot(own, List.of(file(ADMINISTRATOR)), broker -> {});
    assertThat(topology.users()).map(User::name).containsExactly("me", "ops");
    assertThat(topology.vhosts()).map(Vhost::name).containsExactly("main");
  }

  private static DefinitionsFile file(String json) {
    return new DefinitionsFile("defs.json", ByteString.copyFromUtf8(json));
  }
}
