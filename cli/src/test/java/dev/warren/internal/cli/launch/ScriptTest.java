package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs bin/warren in a checkout of one file, with scripts in the places of Maven and Java. */
class ScriptTest {
  private static final Path OPTIONS =
      Path.of("src/main/resources/dev/warren/internal/cli/launch/server-jvm.options");

  @TempDir Path temp;
  private Path home;
  private Path source;

  @BeforeEach
  void makeCheckout() throws IOException {
    home = Files.createDirectory(temp.resolve("a checkout")).toRealPath();
    for (String script : List.of("bin/warren", "bin/current-build")) {
      executable(home.resolve(script), Files.readString(Path.of("..", script)));
    }
    Files.createDirectories(home.resolve(".mvn"));
    Files.createDirectories(home.resolve("cli").resolve(OPTIONS).getParent());
    Files.copy(OPTIONS, home.resolve("cli").resolve(OPTIONS));
    source = Files.createDirectories(home.resolve("cli/src/main")).resolve("source");
    for (Path file : List.of(home.resolve("pom.xml"), home.resolve("cli/pom.xml"), source)) {
      Files.writeString(file, "1");
    }
    executable(
        temp.resolve("tools/bin/mvn"),
        """
        #!/bin/sh
        echo built | tee -a builds.txt
        mkdir -p cli/target/lib && cp cli/src/main/source cli/target/warren.jar
        """);
    executable(
        temp.resolve("tools/bin/java"),
        """
        #!/bin/sh
        case "$*" in *-jar*) printf '%s\\n' "$@"; locale charmap ;; *) exit 1 ;; esac
        """);
    Files.createSymbolicLink(temp.resolve("rabbitmqctl"), Path.of("a checkout/bin/warren"));
  }

  private static void executable(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    assertThat(Files.writeString(file, text).toFile().setExecutable(true)).isTrue();
  }

  private Process start(String... args) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of("./rabbitmqctl"), Stream.of(args)).toList());
    Map<String, String> env = builder.environment();
    env.put("PATH", temp.resolve("tools/bin") + ":" + env.get("PATH"));
    env.put("JAVA_HOME", temp.resolve("tools").toString());
    env.put("WARREN_JAVA_OPTS", "-Da=* -Db");
    env.put("LC_ALL", "C");
    return builder.directory(temp.toFile()).start();
  }

  private static List<String> output(Process process) throws Exception {
    List<String> lines = process.inputReader(UTF_8).lines().toList();
    assertThat(process.waitFor()).isZero();
    return lines;
  }

  private Path jar() throws Exception {
    List<String> words = output(start("help"));
    return Path.of(words.get(words.indexOf("-jar") + 1));
  }

  @Test
  void twoAtOnceBuildOnceAndPassTheirArgumentsOn() throws Exception {
    Process client = start("route", "a  b", "*");
    Process server = start("server");
    assertThat(output(client))
        .contains("-XX:TieredStopAtLevel=1", "-Da=*", "-Db")
        .endsWith("route", "a  b", "*", "UTF-8")
        .doesNotContain("built");
    assertThat(output(server))
        .contains("-XX:+ExitOnOutOfMemoryError")
        .containsSequence(ServerJvm.options(1))
        .doesNotContain("-XX:TieredStopAtLevel=1");
    assertThat(Files.readAllLines(home.resolve("builds.txt"))).hasSize(1);
  }

  @Test
  void rebuildsAfterAnEditAndKeepsOnlyTheJarsInUse() throws Exception {
    Path used = jar();
    Process user = new ProcessBuilder("tail", "-f", used.toString()).start();
    try {
      Files.writeString(source, "2");
      Path unused = jar();
      for (String version : List.of("3", "4")) {
        Files.writeString(source, version);
        assertThat(jar()).hasContent(version);
      }
      assertThat(used).hasContent("1");
      assertThat(unused).doesNotExist();
    } finally {
      user.destroy();
    }
  }

  @Test
  void aFailedBuildRunsNothing() throws Exception {
    executable(temp.resolve("tools/bin/mvn"), "#!/bin/sh\nexit 1\n");
    Process process = start("help");
    assertThat(process.waitFor()).isEqualTo(70);
    assertThat(process.getInputStream()).isEmpty();
    assertThat(process.errorReader(UTF_8).lines()).contains("Error: the build failed");
  }
}
