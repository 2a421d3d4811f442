package dev.warren.system.campaign;

import static net.bytebuddy.matcher.ElementMatchers.named;
import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.testcluster.patch.Patches;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PlantedBugTest {
  @ParameterizedTest
  @EnumSource
  @Tag("campaign")
  @EnabledIfSystemProperty(named = "faults.full", matches = "true")
  void itsCheckerCatches(PlantedBug bug) throws IOException {
    var patches = new Patches();
    bug.plantIn(patches);
    String name = "planted-" + bug.name().toLowerCase(Locale.ROOT);

    Verdict verdict = new Campaign(name, 3, 1, bug.rounds(), patches).run();

    verdict.summary().forEach(System.out::println);
    assertThat(verdict.violations().get(bug.checker))
        .as("among %s", verdict.summary())
        .anyMatch(violation -> violation.startsWith(bug.complaint));
  }

  /** The runs above are too slow for every build, so this keeps them from rotting. */
  @Test
  void everyBugStillFitsTheCode(@TempDir Path folder) throws IOException {
    var patches = new Patches();
    Stream.of(PlantedBug.values()).forEach(bug -> bug.plantIn(patches));
    Path agent = folder.resolve("agent.jar");
    patches.writeAgent(agent);

    try (var jar = new JarFile(agent.toFile())) {
      for (PlantedBug bug : PlantedBug.values()) {
        assertThat(jar.stream()).anyMatch(entry -> entry.getName().startsWith(bug.className));
      }
    }
  }
}
