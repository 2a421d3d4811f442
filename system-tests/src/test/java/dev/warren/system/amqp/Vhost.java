package dev.warren.system.amqp;

import com.rabbitmq.client.ConnectionFactory;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** A vhost and the users made for it. Closing it removes them all. */
final class Vhost implements AutoCloseable {
  static final String PASSWORD = "conformance";

  private final Broker broker;
  private final String name = "conformance-" + UUID.randomUUID().toString().substring(0, 8);
  private final List<String> users = new ArrayList<>();

  Vhost(Broker broker) {
    this.broker = broker;
    broker.addVhost(name);
    permit(factory(1).getUsername(), ".*", ".*", ".*");
  }

  String name() {
    return name;
  }

  /** A factory for the administrator's connections to node 1, 2 or 3. */
  ConnectionFactory factory(int node) {
    URI uri = broker.uri(node);
    String[] credentials = uri.getUserInfo().split(":", 2);
    ConnectionFactory factory = new ConnectionFactory();
    factory.setHost(uri.getHost());
    factory.setPort(uri.getPort());
    factory.setUsername(credentials[0]);
    factory.setPassword(credentials[1]);
    factory.setVirtualHost(name);
    factory.setAutomaticRecoveryEnabled(false);
    factory.setChannelRpcTimeout((int) AmqpFixture.PATIENCE.toMillis());
    return factory;
  }

  ConnectionFactory factoryFor(String user) {
    ConnectionFactory factory = factory(1);
    factory.setUsername(user);
    factory.setPassword(PASSWORD);
    return factory;
  }

  /** Adds a user without permissions. */
  String addUser() {
    String user = name + "-u" + users.size();
    broker.addUser(user, PASSWORD);
    users.add(user);
    return user;
  }

  String addUser(String configure, String write, String read) {
    String user = addUser();
    permit(user, configure, write, read);
    return user;
  }

  void permit(String user, String configure, String write, String read) {
    broker.setPermissions(name, user, configure, write, read);
  }

  void permitTopics(String user, String exchange, String write, String read) {
    broker.setTopicPermissions(name, user, exchange, write, read);
  }

  /** Sets, or replaces, a policy for this one queue or exchange. */
  Broker.PolicySpec policy(String target, Map<String, ?> definition) {
    return set(new Broker.PolicySpec(target, false, "^" + target + "$", 0, definition));
  }

  Broker.PolicySpec operatorPolicy(String queue, Map<String, ?> definition) {
    return set(new Broker.PolicySpec(queue, true, "^" + queue + "$", 0, definition));
  }

  Broker.PolicySpec set(Broker.PolicySpec policy) {
    broker.setPolicy(name, policy);
    return policy;
  }

  void clear(Broker.PolicySpec policy) {
    broker.clearPolicy(name, policy);
  }

  void limit(String limit, int value) {
    broker.setVhostLimit(name, limit, value);
  }

  void limitUser(String user, String limit, int value) {
    broker.setUserLimit(user, limit, value);
  }

  /** Another vhost of the same broker, for a test that would spoil the shared one. */
  Vhost sibling() {
    return new Vhost(broker);
  }

  void deleteUser(String user) {
    users.remove(user);
    broker.deleteUser(user);
  }

  @Override
  public void close() {
    broker.deleteVhost(name);
    users.forEach(broker::deleteUser);
  }
}
