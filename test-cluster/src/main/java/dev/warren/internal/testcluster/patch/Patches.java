package dev.warren.internal.testcluster.patch;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.description.method.MethodDescription;
import net.bytebuddy.description.type.TypeDescription;
import net.bytebuddy.dynamic.ClassFileLocator;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.implementation.Implementation;
import net.bytebuddy.matcher.ElementMatcher;

/**
 * Changes to methods of the JDK or of Warren, for a node that runs as a process. They are compiled
 * here, once, into a jar that {@link PatchAgent} applies, so the product needs no switches for
 * tests and a node starts hardly any slower.
 */
public final class Patches {
  static final String SUFFIX = ".patch";

  private final Map<Class<?>, DynamicType.Builder<?>> patched = new LinkedHashMap<>();

  /** Starts with those that let a {@link DiskFault} take effect. */
  public Patches() {
    DiskAdvice.addTo(this);
  }

  /** Inlines a class's {@link Advice} into methods, of which there must be at least one. */
  public void advise(String className, ElementMatcher<MethodDescription> methods, Class<?> advice) {
    Class<?> type = load(className);
    if (TypeDescription.ForLoadedType.of(type).getDeclaredMethods().filter(methods).isEmpty()) {
      throw new IllegalArgumentException(className + " has no method with " + methods);
    }
    DynamicType.Builder<?> before =
        patched.computeIfAbsent(
            type,
            unused ->
                new ByteBuddy()
                    .with(Implementation.Context.Disabled.Factory.INSTANCE)
                    .redefine(type));
    patched.put(type, before.visit(Advice.to(advice).on(methods)));
  }

  static Class<?> load(String className) {
    try {
      return Class.forName(className, false, Patches.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new IllegalArgumentException("there is no class " + className + " to patch", e);
    }
  }

  /** Writes the jar, and gives the options with which a JVM applies it. */
  public List<String> writeAgent(Path jar) throws IOException {
    var manifest = new Manifest();
    Attributes attributes = manifest.getMainAttributes();
    attributes.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    attributes.putValue("Premain-Class", PatchAgent.class.getName());
    attributes.putValue("Can-Redefine-Classes", "true");
    try (var out = new JarOutputStream(Files.newOutputStream(jar), manifest)) {
      // The JDK's classes see only the boot class path.
      for (Class<?> type : List.of(FaultyDisk.class, UnsyncedFile.class)) {
        out.putNextEntry(new JarEntry(type.getName().replace('.', '/') + ".class"));
        out.write(ClassFileLocator.ForClassLoader.read(type));
      }
      for (Map.Entry<Class<?>, DynamicType.Builder<?>> each : patched.entrySet()) {
        out.putNextEntry(new JarEntry(each.getKey().getName() + SUFFIX));
        out.write(each.getValue().make().getBytes());
      }
    }
    return List.of("-Xbootclasspath/a:" + jar, "-javaagent:" + jar + "=" + jar);
  }
}
