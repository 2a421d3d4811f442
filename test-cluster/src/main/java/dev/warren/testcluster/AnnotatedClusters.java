package dev.warren.testcluster;

import dev.warren.internal.common.UserText;
import dev.warren.internal.server.Embedding;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.ExtensionContext.Store;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.jupiter.api.extension.TestInstanceFactoryContext;
import org.junit.jupiter.api.extension.TestInstancePreConstructCallback;
import org.junit.platform.commons.support.AnnotationSupport;

/** The extension behind {@link WarrenTest}. The nearest annotation decides a test's cluster. */
final class AnnotatedClusters
    implements TestInstancePreConstructCallback,
        BeforeAllCallback,
        BeforeEachCallback,
        AfterEachCallback,
        AfterAllCallback,
        ParameterResolver {

  /** A cluster, and the property that names it. */
  private static final class Running implements AutoCloseable {
    private final TestCluster cluster;
    private final String property;
    private final @Nullable String formerValue;

    Running(TestCluster cluster, String property) {
      this.cluster = cluster;
      this.property = property;
      formerValue =
          property.isEmpty() ? null : System.setProperty(property, cluster.node(1).amqpUri());
    }

    @Override
    public void close() {
      if (formerValue != null) {
        System.setProperty(property, formerValue);
      } else if (!property.isEmpty()) {
        System.clearProperty(property);
      }
      cluster.close();
    }
  }

  /** One instance for a class is made before {@link #beforeAll}, and may need the property. */
  @Override
  public void preConstructTestInstance(
      TestInstanceFactoryContext factory, ExtensionContext context) {
    clusterFor(context);
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    clusterFor(context);
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    clusterFor(context);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    if (annotationOn(context).isPresent()) {
      stop(context);
    } else {
      clusterFor(context).ifPresent(TestCluster::mend);
    }
  }

  @Override
  public void afterAll(ExtensionContext context) {
    stop(context);
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    return (type == TestCluster.class || type == TestNode.class || type == URI.class)
        && clusterFor(context).isPresent();
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    TestCluster cluster = clusterFor(context).orElseThrow();
    Class<?> type = parameter.getParameter().getType();
    if (type == TestCluster.class) {
      return cluster;
    }
    return type == TestNode.class ? cluster.node(1) : URI.create(cluster.node(1).amqpUri());
  }

  private static Optional<WarrenTest> annotationOn(ExtensionContext context) {
    return AnnotationSupport.findAnnotation(context.getElement(), WarrenTest.class);
  }

  /** Starts the cluster if need be. */
  private static Optional<TestCluster> clusterFor(ExtensionContext context) {
    return annotationOn(context)
        .map(
            wanted ->
                storeOf(context)
                    .getOrComputeIfAbsent(
                        Running.class, key -> start(wanted, context), Running.class))
        .map(running -> running.cluster)
        .or(() -> context.getParent().flatMap(AnnotatedClusters::clusterFor));
  }

  /** Each context has a namespace of its own, or it would find its parent's cluster. */
  private static Store storeOf(ExtensionContext context) {
    return context.getStore(Namespace.create(AnnotatedClusters.class, context.getUniqueId()));
  }

  private static void stop(ExtensionContext context) {
    Running running = storeOf(context).remove(Running.class, Running.class);
    if (running != null) {
      running.close();
    }
  }

  private static Running start(WarrenTest wanted, ExtensionContext context) {
    TestCluster.Builder plan = TestCluster.builder().nodes(wanted.nodes()).partitionable();
    for (String setting : wanted.settings()) {
      String[] parts = setting.split("=", 2);
      if (parts.length != 2) {
        throw new ExtensionConfigurationException(
            "each of @WarrenTest's settings must have the form 'key = value'");
      }
      plan.set(parts[0].strip(), parts[1].strip());
    }
    for (String name : wanted.definitions()) {
      plan.definitions(locate(name, context.getRequiredTestClass()));
    }
    return new Running(plan.start(), wanted.uriProperty());
  }

  private static URL locate(String name, Class<?> test) {
    return Optional.ofNullable(test.getResource(name))
        .or(() -> Optional.ofNullable(test.getResource("/" + name)))
        .or(() -> Optional.of(Path.of(name)).filter(Files::isRegularFile).map(Embedding::url))
        .orElseThrow(
            () ->
                new ExtensionConfigurationException(
                    "the definitions %s are neither on the class path nor a file in %s"
                        .formatted(UserText.quote(name), Path.of("").toAbsolutePath())));
  }
}
