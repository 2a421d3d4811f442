package dev.warren.internal.routing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.support.Arguments;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import dev.warren.routing.ExchangeType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The class path and the jars of a plugins folder. The jars share one class loader, so a plugin's
 * libraries can lie beside it.
 */
public final class Plugins implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Plugins.class);
  private static final String SERVICES = "META-INF/services/";

  private final URLClassLoader loader;
  private final Map<Provider, Path> jarByProvider;
  private final Map<Class<?>, Object> instances = new HashMap<>();

  private record Provider(String service, String className) {}

  private Plugins(URLClassLoader loader, Map<Provider, Path> jarByProvider) {
    this.loader = loader;
    this.jarByProvider = jarByProvider;
  }

  public static Plugins open(@Nullable Path folder) {
    List<URL> urls = new ArrayList<>();
    Map<Provider, Path> jarByProvider = new LinkedHashMap<>();
    for (Path jar : folder == null ? List.<Path>of() : jarsIn(folder)) {
      try {
        urls.add(jar.toUri().toURL());
        for (Provider provider : providersIn(jar)) {
          // ServiceLoader would take one of the two, and say nothing.
          Path other = jarByProvider.put(provider, jar);
          if (other != null) {
            throw Arguments.invalid(
                "the plugins %s and %s both provide %s; remove one"
                    .formatted(quote(other), quote(jar), UserText.quote(provider.className())));
          }
        }
      } catch (IOException | SecurityException e) {
        throw unusable("the plugin " + quote(jar) + " is not a readable jar", e);
      }
    }
    ClassLoader parent = ExchangeType.class.getClassLoader();
    return new Plugins(new URLClassLoader(urls.toArray(new URL[0]), parent), jarByProvider);
  }

  /** A class that implements several services has one instance for them all. For one thread. */
  public <T> void forEach(Class<T> service, String what, Consumer<T> action) {
    // Loaded here first because ServiceLoader's errors do not say which jar is at fault.
    jarByProvider.forEach(
        (provider, jar) -> {
          try {
            if (provider.service().equals(service.getName())
                && !service.isAssignableFrom(loader.loadClass(provider.className()))) {
              throw new ClassCastException(
                  provider.className() + " does not implement " + service.getSimpleName());
            }
          } catch (ClassNotFoundException | LinkageError | RuntimeException e) {
            throw unusable("cannot load the " + what + " in the plugin " + quote(jar), e);
          }
        });
    String loading = "some " + what + " on the class path";
    try {
      for (var provider : ServiceLoader.load(service, loader).stream().toList()) {
        loading = "the " + what + " " + describe(provider.type());
        action.accept(
            service.cast(instances.computeIfAbsent(provider.type(), type -> provider.get())));
      }
    } catch (WarrenException refusal) {
      throw refusal;
    } catch (ServiceConfigurationError | LinkageError | RuntimeException e) {
      throw unusable("cannot load " + loading, e);
    }
  }

  static String describe(Class<?> type) {
    CodeSource source = type.getProtectionDomain().getCodeSource();
    return type.getName() + (source == null ? "" : " in " + source.getLocation());
  }

  @Override
  public void close() {
    try {
      loader.close();
    } catch (IOException e) {
      LOG.warn("Could not close the plugins' jars", e);
    }
  }

  private static List<Path> jarsIn(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(".jar")).sorted().toList();
    } catch (IOException | UncheckedIOException e) {
      throw unusable("plugins_dir " + quote(folder) + " is not a readable folder", e);
    }
  }

  private static List<Provider> providersIn(Path jar) throws IOException {
    List<Provider> providers = new ArrayList<>();
    try (JarFile file = new JarFile(jar.toFile())) {
      for (JarEntry entry :
          file.stream()
              .filter(each -> each.getName().startsWith(SERVICES + "dev.warren."))
              .toList()) {
        new String(file.getInputStream(entry).readAllBytes(), UTF_8)
            .lines()
            .map(line -> line.replaceFirst("#.*", "").strip())
            .filter(line -> !line.isEmpty())
            .distinct()
            .forEach(
                line ->
                    providers.add(
                        new Provider(entry.getName().substring(SERVICES.length()), line)));
      }
    }
    if (providers.isEmpty()) {
      LOG.info("{} has no {}dev.warren.*, and is used only as a library", quote(jar), SERVICES);
    }
    return providers;
  }

  private static WarrenException unusable(String what, Throwable e) {
    Throwable cause = e.getCause() == null ? e : e.getCause();
    return new WarrenException(
        ErrorCode.INVALID_ARGUMENT, what + ": " + UserText.escape(cause.toString()), e);
  }

  private static String quote(Path path) {
    return UserText.quote(path.toString());
  }
}
