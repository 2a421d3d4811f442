package dev.warren.system.release;

import dev.warren.internal.common.DurableFiles;
import java.io.IOException;
import java.lang.annotation.Annotation;
import java.lang.annotation.Inherited;
import java.lang.annotation.Target;
import java.lang.reflect.AnnotatedArrayType;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.AnnotatedWildcardType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericDeclaration;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a program can rely on in a public type, one fact a line. */
final class JavaSurface {
  /** Marks a duty of whoever implements, extends or applies the type. Here an addition breaks. */
  static final String DEMANDS = " demands ";

  private JavaSurface() {}

  /** Of the types outside {@code dev.warren.internal} in the modules' sources. */
  static List<String> ofCheckout(Path root) throws IOException, ClassNotFoundException {
    List<String> facts = new ArrayList<>();
    for (Path module : DurableFiles.list(root)) {
      Path sources = module.resolve("src/main/java");
      if (!Files.isDirectory(sources)) {
        continue;
      }
      try (Stream<Path> files = Files.walk(sources)) {
        for (String file : files.map(each -> sources.relativize(each).toString()).toList()) {
          if (file.endsWith(".java")
              && !file.endsWith("-info.java")
              && !file.startsWith("dev/warren/internal/")) {
            facts.addAll(of(Class.forName(file.replace(".java", "").replace('/', '.'))));
          }
        }
      }
    }
    return facts;
  }

  static List<String> of(Class<?> type) {
    List<String> facts = new ArrayList<>();
    if (!isVisible(type.getModifiers())) {
      return facts;
    }
    String name = type.getName();
    facts.add(
        name
            + " is "
            + kindOf(type)
            + " with "
            + type.getTypeParameters().length
            + " type parameters");
    boolean open = !Modifier.isFinal(type.getModifiers()) && !type.isSealed();
    if (open) {
      facts.add(name + " is open");
    }
    facts.addAll(ofShape(type));
    facts.addAll(boundsOf(name, type));
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .filter(parent -> parent != Object.class)
        .forEach(parent -> facts.add(name + " extends " + parent.getTypeName()));
    for (Field field : type.getDeclaredFields()) {
      if (isVisible(field)) {
        facts.add(
            name
                + " has "
                + modifiersOf(field)
                + " "
                + nameOf(field.getAnnotatedType())
                + " "
                + field.getName());
        facts.addAll(valueOf(field));
      }
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (isVisible(constructor)) {
        facts.add(
            name
                + " has "
                + modifiersOf(constructor)
                + " new"
                + parametersOf(constructor)
                + throwsOf(constructor.getGenericExceptionTypes()));
      }
    }
    for (Method method : type.getDeclaredMethods()) {
      if (isVisible(method)) {
        facts.add(name + " has " + modifiersOf(method) + " " + signatureOf(method));
        facts.addAll(boundsOf(name + " in " + method.getName() + parametersOf(method), method));
        if (method.getDefaultValue() != null) {
          facts.add(
              name
                  + " defaults "
                  + method.getName()
                  + " to "
                  + Arrays.deepToString(new Object[] {method.getDefaultValue()}));
        }
      }
    }
    for (Method method : type.getMethods()) {
      if (open
          && Modifier.isAbstract(method.getModifiers())
          && method.getDefaultValue() == null
          && method.getDeclaringClass() != Annotation.class) {
        facts.add(name + DEMANDS + signatureOf(method));
      }
    }
    Stream.of(type.getDeclaredClasses()).forEach(nested -> facts.addAll(of(nested)));
    return facts;
  }

  /** What patterns, switches and annotated code rely on, which no signature shows. */
  private static List<String> ofShape(Class<?> type) {
    List<String> facts = new ArrayList<>();
    String name = type.getName();
    if (type.isRecord()) {
      facts.add(
          name
              + " consists of "
              + Stream.of(type.getRecordComponents()).map(RecordComponent::getName).toList());
    }
    if (type.isSealed()) {
      Stream.of(type.getPermittedSubclasses())
          .forEach(kind -> facts.add(name + DEMANDS + "a case for " + kind.getName()));
    }
    if (type.isAnnotationPresent(Target.class)) {
      Stream.of(type.getAnnotation(Target.class).value())
          .forEach(place -> facts.add(name + " applies to " + place));
    }
    if (type.isAnnotationPresent(Inherited.class)) {
      facts.add(name + " is inherited");
    }
    return facts;
  }

  private static List<String> boundsOf(String subject, GenericDeclaration generic) {
    List<String> facts = new ArrayList<>();
    for (TypeVariable<?> variable : generic.getTypeParameters()) {
      facts.add(subject + " bounds " + variable + " by " + namesOf(variable.getAnnotatedBounds()));
    }
    return facts;
  }

  /** A compiler copies such a constant into each program that uses it. */
  private static List<String> valueOf(Field field) {
    if (!Modifier.isStatic(field.getModifiers())
        || !Modifier.isFinal(field.getModifiers())
        || !(field.getType().isPrimitive() || field.getType() == String.class)) {
      return List.of();
    }
    try {
      field.setAccessible(true);
      return List.of(
          field.getDeclaringClass().getName()
              + " sets "
              + field.getName()
              + " to "
              + field.get(null));
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String kindOf(Class<?> type) {
    return type.isInterface()
        ? "an interface"
        : Modifier.isAbstract(type.getModifiers()) ? "an abstract class" : "a class";
  }

  private static boolean isVisible(Member member) {
    return !member.isSynthetic() && isVisible(member.getModifiers());
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static String modifiersOf(Member member) {
    return Modifier.toString(
        member.getModifiers()
            & (Modifier.PUBLIC | Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL));
  }

  private static String signatureOf(Method method) {
    return nameOf(method.getAnnotatedReturnType())
        + " "
        + method.getName()
        + parametersOf(method)
        + throwsOf(method.getGenericExceptionTypes());
  }

  private static String parametersOf(Executable member) {
    return Stream.of(member.getAnnotatedParameterTypes())
            .map(JavaSurface::nameOf)
            .collect(Collectors.joining(", ", "(", ")"))
        + (member.isVarArgs() ? "..." : "");
  }

  private static String nameOf(AnnotatedType type) {
    return (type.isAnnotationPresent(Nullable.class) ? "nullable " : "")
        + type.getType().getTypeName()
        + (partsOf(type).anyMatch(part -> nameOf(part).contains("nullable "))
            ? " of " + partsOf(type).map(JavaSurface::nameOf).toList()
            : "");
  }

  private static Stream<AnnotatedType> partsOf(AnnotatedType type) {
    if (type instanceof AnnotatedParameterizedType generic) {
      return Stream.of(generic.getAnnotatedActualTypeArguments());
    } else if (type instanceof AnnotatedWildcardType wildcard) {
      return Stream.concat(
          Stream.of(wildcard.getAnnotatedUpperBounds()),
          Stream.of(wildcard.getAnnotatedLowerBounds()));
    }
    return type instanceof AnnotatedArrayType array
        ? Stream.of(array.getAnnotatedGenericComponentType())
        : Stream.empty();
  }

  private static List<String> namesOf(AnnotatedType[] types) {
    return Stream.of(types).map(JavaSurface::nameOf).toList();
  }

  private static String throwsOf(Type[] failures) {
    return failures.length == 0 ? "" : " throws " + listOf(failures);
  }

  private static String listOf(Type[] types) {
    return Stream.of(types).map(Type::getTypeName).collect(Collectors.joining(", ", "(", ")"));
  }
}
