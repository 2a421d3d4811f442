package dev.warren.internal.testcluster.patch;

import java.io.IOException;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** Applies a jar of {@link Patches} before a node's main method runs. */
public final class PatchAgent {
  private PatchAgent() {}

  public static void premain(String jarFile, Instrumentation jvm)
      throws IOException, ClassNotFoundException, UnmodifiableClassException {
    jvm.redefineModule(
        Object.class.getModule(),
        Set.of(FaultyDisk.class.getModule()),
        Map.of(),
        Map.of(),
        Set.of(),
        Map.of());
    try (var jar = new JarFile(jarFile)) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        String name = entry.getName();
        if (name.endsWith(Patches.SUFFIX)) {
          Class<?> type =
              Class.forName(
                  name.substring(0, name.length() - Patches.SUFFIX.length()),
                  false,
                  ClassLoader.getSystemClassLoader());
          jvm.redefineClasses(new ClassDefinition(type, jar.getInputStream(entry).readAllBytes()));
        }
      }
    }
  }
}
