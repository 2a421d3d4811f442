package dev.warren.internal.broker.traffic;

import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.broker.replicas.ReplicaControl;
import dev.warren.internal.link.ClusterLink;

/**
 * One node's operations on what moves through the cluster, by subject. Like those of {@link
 * Broker}, each authorises its request and never blocks. A refusal is a {@link WarrenException},
 * which may be thrown or come through the future.
 */
public final class Traffic implements AutoCloseable {
  private final Loads loads;
  private final Logs logs;
  private final AuthCaches authCaches;
  private final Survey survey;
  private final Connections connections;
  private final QueueContents queues;
  private final Messages messages;
  private final ReplicaControl replicas;

  public Traffic(Messaging messaging, ClusterLink link) {
    var answers = new LocalAnswers(messaging);
    survey = new Survey(messaging, link, answers);
    loads = new Loads(messaging, survey, answers);
    logs = new Logs(messaging.broker().logins());
    connections = new Connections(messaging, survey);
    queues = new QueueContents(messaging);
    authCaches = new AuthCaches(messaging, survey);
    messages = new Messages(messaging, survey);
    replicas = new ReplicaControl(messaging);
  }

  public Connections connections() {
    return connections;
  }

  public QueueContents queues() {
    return queues;
  }

  public Messages messages() {
    return messages;
  }

  public ReplicaControl replicas() {
    return replicas;
  }

  public AuthCaches authCaches() {
    return authCaches;
  }

  public Logs logs() {
    return logs;
  }

  public Loads loads() {
    return loads;
  }

  @Override
  public void close() {
    survey.close();
  }
}
