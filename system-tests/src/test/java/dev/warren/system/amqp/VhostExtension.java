package dev.warren.system.amqp;

import static java.util.Objects.requireNonNull;

import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Starts one broker for all test classes and makes a vhost for each. JUnit closes both. */
final class VhostExtension implements BeforeAllCallback, BeforeEachCallback {
  private static final ExtensionContext.Namespace NAMESPACE =
      ExtensionContext.Namespace.create(VhostExtension.class);

  @Override
  public void beforeAll(ExtensionContext context) {
    // Surefire runs each class as an execution of its own, and only the session spans them.
    Broker broker =
        context
            .getStore(ExtensionContext.StoreScope.LAUNCHER_SESSION, NAMESPACE)
            .getOrComputeIfAbsent(Broker.class, unused -> chosenBroker(), Broker.class);
    context.getStore(NAMESPACE).put(Vhost.class, new Vhost(broker));
  }

  private static Broker chosenBroker() {
    String uris = System.getProperty("amqp.uri");
    if (uris == null) {
      return new WarrenBroker();
    }
    return new HttpBroker(
        uris, requireNonNull(System.getProperty("amqp.http"), "-Damqp.uri needs -Damqp.http"));
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    ((AmqpFixture) context.getRequiredTestInstance()).vhost =
        context.getStore(NAMESPACE).get(Vhost.class, Vhost.class);
  }
}
