package dev.warren.system.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import dev.warren.admin.v1.Binding;
import dev.warren.internal.cli.CommandLines;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Holds the public Java types, the .proto files and the command line to a record that only grows.
 */
class InterfacesTest {
  private static final Path RECORDS = Path.of("src/test/resources/released");

  @Test
  void publicJavaTypesKeepAllThatWasRecorded() throws Exception {
    List<String> facts = JavaSurface.ofCheckout(Path.of(".."));
    assertThat(facts).as("the public API").noneMatch(fact -> fact.contains("dev.warren.internal."));
    check("java.txt", facts);
  }

  @Test
  void protoFilesKeepAllThatWasRecorded() throws Exception {
    check("proto.txt", ProtoSurface.ofFolder(Path.of("../proto/src/main/proto")));
  }

  @Test
  void theCommandLineKeepsAllThatWasRecorded() throws Exception {
    check("cli.txt", CliSurface.ofWarren());
  }

  private static void check(String record, List<String> present) throws IOException {
    Path file = RECORDS.resolve(record);
    assertThat(breaks(Files.readAllLines(file), present)).as("breaking changes").isEmpty();
    if (Boolean.getBoolean("regenerate")) {
      Files.write(file, new TreeSet<>(present));
    }
    Set<String> recorded = Set.copyOf(Files.readAllLines(file));
    assertThat(present.stream().filter(fact -> !recorded.contains(fact)))
        .as("additions, which must then be kept; record them with -Dregenerate=true")
        .isEmpty();
  }

  private static List<String> breaks(List<String> recorded, List<String> present) {
    Set<String> before = Set.copyOf(recorded);
    Set<String> now = Set.copyOf(present);
    Set<String> subjects =
        recorded.stream().map(InterfacesTest::subjectOf).collect(Collectors.toSet());
    return Stream.concat(
            recorded.stream()
                .filter(fact -> !now.contains(fact) && !fact.contains(JavaSurface.DEMANDS))
                .map(fact -> "gone: " + fact),
            present.stream()
                .filter(
                    fact ->
                        fact.contains(JavaSurface.DEMANDS)
                            && !before.contains(fact)
                            && subjects.contains(subjectOf(fact)))
                .map(fact -> "new: " + fact))
        .toList();
  }

  private static String subjectOf(String fact) {
    return fact.substring(0, fact.indexOf(' '));
  }

  public interface First {
    int size();
  }

  public interface WithDefault {
    int size();

    default void clear() {}
  }

  public interface WithDuty {
    int size();

    void clear();
  }

  public interface Widened {
    long size();
  }

  public interface Named {
    String name();
  }

  public interface MaybeNamed {
    @Nullable String name();
  }

  public record Pair(String key, String value) {}

  public record Swapped(String value, String key) {}

  public @interface OneNode {
    int nodes() default 1;
  }

  public @interface ThreeNodes {
    int nodes() default 3;
  }

  public sealed interface OneCase {
    record A() implements OneCase {}
  }

  public sealed interface TwoCases {
    record A() implements TwoCases {}

    record B() implements TwoCases {}
  }

  public interface Loose {
    int MOST = 1;

    <T> void take(T item);

    List<String> names();
  }

  public interface Strict {
    int MOST = 2;

    <T extends Number> void take(T item);

    List<@Nullable String> names();
  }

  @Test
  void aChangedConstantBoundOrNullnessOfElementsBreaks() {
    assertThat(breaksOf(Loose.class, Strict.class))
        .anyMatch(fact -> fact.matches("gone: .* sets MOST to 1"))
        .anyMatch(fact -> fact.matches("gone: .* bounds T by .*Object.*"))
        .anyMatch(fact -> fact.matches("gone: .* names\\(\\)"));
  }

  private static List<String> breaksOf(Class<?> next) {
    return breaksOf(First.class, next);
  }

  private static List<String> breaksOf(Class<?> first, Class<?> next) {
    return breaks(
        JavaSurface.of(first),
        JavaSurface.of(next).stream()
            .map(fact -> fact.replace(next.getName(), first.getName()))
            .toList());
  }

  @Test
  void whatStillLinksAndNoLongerWorksBreaks() {
    assertThat(breaksOf(Named.class, MaybeNamed.class)).anyMatch(fact -> fact.startsWith("gone"));
    assertThat(breaksOf(Pair.class, Swapped.class))
        .singleElement()
        .asString()
        .contains("[key, value]");
    assertThat(breaksOf(OneNode.class, ThreeNodes.class))
        .singleElement()
        .asString()
        .contains("defaults nodes");
    assertThat(breaksOf(OneCase.class, TwoCases.class))
        .singleElement()
        .asString()
        .contains("a case for");
  }

  private static List<String> breaksOfVerb(Consumer<CommandSpec> edit) {
    CommandSpec edited = CommandLines.of("route");
    edit.accept(edited);
    return breaks(CliSurface.of("route", CommandLines.of("route")), CliSurface.of("route", edited));
  }

  @Test
  void aLostVerbOrOptionOrANewDutyBreaksAndANewOptionDoesNot() {
    assertThat(breaks(CliSurface.of("ping", CommandLines.of("ping")), List.of()))
        .contains("gone: ping is a verb");
    assertThat(breaksOfVerb(verb -> verb.remove(verb.findOption("--explain"))))
        .containsExactly("gone: route takes --explain");
    assertThat(breaksOfVerb(verb -> verb.addOption(OptionSpec.builder("--new").build()))).isEmpty();
    assertThat(
            breaksOfVerb(
                verb -> verb.addOption(OptionSpec.builder("--new").required(true).build())))
        .containsExactly("new: route demands --new");
  }

  @Test
  void aNewDutyOrAChangedTypeBreaksAndADefaultMethodDoesNot() {
    assertThat(breaksOf(WithDefault.class)).isEmpty();
    assertThat(breaksOf(WithDuty.class))
        .singleElement()
        .asString()
        .contains("demands void clear()");
    assertThat(breaksOf(Widened.class)).anyMatch(fact -> fact.matches("gone: .* int size\\(\\)"));
  }

  @Test
  void aRenumberedOrRetypedFieldBreaks() throws Exception {
    FileDescriptor file = Binding.getDescriptor().getFile();
    List<Consumer<FieldDescriptorProto.Builder>> edits =
        List.of(
            field -> field.setNumber(999),
            field -> field.setType(FieldDescriptorProto.Type.TYPE_BYTES));
    for (Consumer<FieldDescriptorProto.Builder> edit : edits) {
      FileDescriptorProto.Builder edited = file.toProto().toBuilder();
      edit.accept(
          edited.getMessageTypeBuilder(Binding.getDescriptor().getIndex()).getFieldBuilder(0));
      FileDescriptor next =
          FileDescriptor.buildFrom(
              edited.build(), file.getDependencies().toArray(FileDescriptor[]::new));
      assertThat(breaks(ProtoSurface.of(file), ProtoSurface.of(next)))
          .singleElement()
          .asString()
          .contains("Binding.vhost");
    }
  }
}
