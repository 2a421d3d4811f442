package dev.warren.system.release;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What clients, peers and stored files rely on in the .proto files, one fact a line. */
final class ProtoSurface {
  private ProtoSurface() {}

  static List<String> ofFolder(Path folder) throws IOException, ReflectiveOperationException {
    List<String> facts = new ArrayList<>();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(each -> each.toString().endsWith(".proto")).toList()) {
        String text = Files.readString(file);
        Class<?> generated =
            Class.forName(
                option(text, "java_package") + "." + option(text, "java_outer_classname"));
        facts.addAll(of((FileDescriptor) generated.getMethod("getDescriptor").invoke(null)));
      }
    }
    return facts;
  }

  private static String option(String text, String name) {
    Matcher option = Pattern.compile("option " + name + " = \"(.*)\"").matcher(text);
    if (!option.find()) {
      throw new AssertionError("a .proto file lacks " + name + ":\n" + text);
    }
    return option.group(1);
  }

  static List<String> of(FileDescriptor file) {
    List<String> facts = new ArrayList<>();
    String javaPackage = file.getOptions().getJavaPackage();
    if (!javaPackage.startsWith("dev.warren.internal.")) {
      facts.add(
          "%s generates %s.%s, in several files: %s"
              .formatted(
                  file.getName(),
                  javaPackage,
                  file.getOptions().getJavaOuterClassname(),
                  file.getOptions().getJavaMultipleFiles()));
    }
    file.getMessageTypes().forEach(message -> add(message, facts));
    file.getEnumTypes().forEach(values -> add(values, facts));
    file.getServices().stream()
        .flatMap(service -> service.getMethods().stream())
        .forEach(
            method ->
                facts.add(
                    "%s takes %s%s and gives %s%s"
                        .formatted(
                            method.getFullName(),
                            method.isClientStreaming() ? "many " : "",
                            method.getInputType().getFullName(),
                            method.isServerStreaming() ? "many " : "",
                            method.getOutputType().getFullName())));
    return facts;
  }

  private static void add(Descriptor message, List<String> facts) {
    for (FieldDescriptor field : message.getFields()) {
      facts.add(
          "%s = %d, %s %s"
              .formatted(field.getFullName(), field.getNumber(), countOf(field), typeOf(field)));
    }
    message.getNestedTypes().forEach(nested -> add(nested, facts));
    message.getEnumTypes().forEach(values -> add(values, facts));
  }

  private static void add(EnumDescriptor values, List<String> facts) {
    values.getValues().forEach(value -> facts.add(value.getFullName() + " = " + value.getNumber()));
  }

  private static String countOf(FieldDescriptor field) {
    if (field.getRealContainingOneof() != null) {
      return "as " + field.getRealContainingOneof().getName();
    }
    return field.isRepeated() ? "repeated" : field.hasPresence() ? "optional" : "plain";
  }

  private static String typeOf(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case MESSAGE -> field.getMessageType().getFullName();
      case ENUM -> field.getEnumType().getFullName();
      default -> field.getType().name().toLowerCase(Locale.ROOT);
    };
  }
}
