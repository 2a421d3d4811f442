package dev.warren.internal.config;

import dev.warren.internal.common.UserText;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Reads the definitions that the configuration names for import at boot. */
public final class BootDefinitions {
  /** For all the documents together. */
  static final int BYTES_MAX = 256 * 1024 * 1024;

  /** One definitions document, under a name that is fit for messages. */
  public static final class Document {
    private final String name;
    private final byte[] content;

    Document(String name, byte[] content) {
      this.name = UserText.escape(name);
      this.content = content;
    }

    public String name() {
      return name;
    }

    /** The bytes as they were read, not a copy. */
    public byte[] content() {
      return content;
    }
  }

  private BootDefinitions() {}

  public static boolean areConfigured(Configuration config) {
    return config.get(Keys.DEFINITIONS_URL).isPresent()
        || config.get(Keys.DEFINITIONS_PATH).isPresent();
  }

  /**
   * The documents in the order to import them; none if none are configured. Blocks.
   *
   * @throws WarrenException if one cannot be read
   */
  public static List<Document> read(Configuration config) {
    return read(config, BYTES_MAX);
  }

  static List<Document> read(Configuration config, int bytesMax) {
    if (config.get(Keys.DEFINITIONS_URL).isPresent()) {
      return List.of(new HttpsDefinitions(config, bytesMax).fetch());
    }
    List<Document> documents = new ArrayList<>();
    int bytesLeft = bytesMax;
    for (Path file :
        config.get(Keys.DEFINITIONS_PATH).map(BootDefinitions::files).orElse(List.of())) {
      byte[] content = InputFiles.read(file, bytesLeft);
      bytesLeft -= content.length;
      documents.add(new Document(file.toString(), content));
    }
    return documents;
  }

  private static List<Path> files(Path path) {
    return Files.isDirectory(path) ? InputFiles.list(path, "*.{json,JSON}") : List.of(path);
  }
}
