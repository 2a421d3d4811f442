package dev.warren.testcluster;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Runs real nodes in this JVM: on a class, for all its tests, and on a test method, for that one.
 *
 * <pre>{@code
 * @WarrenTest(nodes = 3, definitions = "orders.json")
 * class OrdersTest {
 *   @Test
 *   void outlivesANode(URI amqp, TestCluster cluster) {
 *     cluster.node(3).kill();
 *   }
 * }
 * }</pre>
 *
 * <p>Constructors, tests and life-cycle methods may take the {@link TestCluster}, its first {@link
 * TestNode}, and that node's AMQP {@link java.net.URI}. After each test of a class the network is
 * healed and stopped nodes are started. Queues and messages stay.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@ExtendWith(AnnotatedClusters.class)
public @interface WarrenTest {
  /** How many nodes form the cluster. They can be partitioned. */
  int nodes() default 1;

  /** Definitions to import first, in order: resources on the class path, or else files. */
  String[] definitions() default {};

  /** Configuration for every node, each as {@code key = value}. */
  String[] settings() default {};

  /**
   * A system property that holds the first node's AMQP URI while the cluster runs, such as {@code
   * spring.rabbitmq.addresses}.
   */
  String uriProperty() default "";
}
