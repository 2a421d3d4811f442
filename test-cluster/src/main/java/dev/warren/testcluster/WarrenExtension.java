package dev.warren.testcluster;

import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Runs a cluster around JUnit tests: one for the class in a static field, else one for each test.
 *
 * <pre>{@code
 * @RegisterExtension static WarrenExtension warren = new WarrenExtension(TestCluster.builder().nodes(3));
 * }</pre>
 */
public final class WarrenExtension
    implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {
  private final TestCluster.Builder plan;
  private @Nullable TestCluster cluster;
  private @Nullable String startedFor;

  public WarrenExtension(TestCluster.Builder plan) {
    this.plan = plan;
  }

  public TestCluster cluster() {
    if (cluster == null) {
      throw new IllegalStateException(
          "no cluster is running; annotate the field with @RegisterExtension");
    }
    return cluster;
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    start(context);
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    start(context);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    stop(context);
  }

  @Override
  public void afterAll(ExtensionContext context) {
    stop(context);
  }

  private void start(ExtensionContext context) {
    if (cluster == null) {
      cluster = plan.start();
      startedFor = context.getUniqueId();
    }
  }

  private void stop(ExtensionContext context) {
    if (cluster != null && context.getUniqueId().equals(startedFor)) {
      cluster.close();
      cluster = null;
    }
  }
}
