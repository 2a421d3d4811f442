package dev.warren.internal.admin.http;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/** The files of a class path folder, with {@code index.html} for the folder itself. */
final class StaticFiles {
  private static final Pattern FILE = Pattern.compile("(?:/[\\w-]{1,64}){1,4}\\.([a-z0-9]{1,8})");
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self';"
          + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'";
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "json", Reply.JSON,
          "svg", "image/svg+xml",
          "png", "image/png",
          "ico", "image/x-icon",
          "woff2", "font/woff2");

  private final String folder;

  StaticFiles(String folder) {
    this.folder = "/" + folder.replaceAll("^/|/$", "");
  }

  Reply serve(Incoming request, String asked) {
    String path = asked.equals("/") ? "/index.html" : asked;
    Matcher file = FILE.matcher(path);
    String type = file.matches() ? TYPES.get(file.group(1)) : null;
    if (type == null || !request.method().equals("GET")) {
      throw HttpRefusal.notFound();
    }
    byte[] content = read(path);
    var checksum = new CRC32C();
    checksum.update(content);
    String tag = "\"%x-%x\"".formatted(content.length, checksum.getValue());
    Reply reply =
        request.header("if-none-match").filter(tag::equals).isPresent()
            ? Reply.empty(304)
            : Reply.bytes(200, type, content);
    return reply
        .with("etag", tag)
        .with("cache-control", "no-cache")
        .with("content-security-policy", POLICY);
  }

  private byte[] read(String path) {
    try (InputStream in = StaticFiles.class.getResourceAsStream(folder + path)) {
      if (in == null) {
        throw HttpRefusal.notFound();
      }
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
