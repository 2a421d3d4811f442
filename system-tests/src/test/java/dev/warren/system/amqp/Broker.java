package dev.warren.system.amqp;

import java.net.URI;
import java.util.Map;

/** The broker under test, and the administration that AMQP itself does not offer. */
interface Broker extends AutoCloseable {
  /** The AMQP address of node 1, 2 or 3, with an administrator's credentials. */
  URI uri(int node);

  void addVhost(String vhost);

  void deleteVhost(String vhost);

  void addUser(String user, String password);

  void deleteUser(String user);

  void setPermissions(String vhost, String user, String configure, String write, String read);

  void setTopicPermissions(String vhost, String user, String exchange, String write, String read);

  void setPolicy(String vhost, PolicySpec policy);

  void clearPolicy(String vhost, PolicySpec policy);

  void setVhostLimit(String vhost, String limit, int value);

  void setUserLimit(String user, String limit, int value);

  @Override
  void close();

  /** The definition's values are strings and integers. */
  record PolicySpec(
      String name, boolean operator, String pattern, int priority, Map<String, ?> definition) {
    String applyTo() {
      return operator ? "queues" : "all";
    }
  }
}
