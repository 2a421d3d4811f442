package dev.warren.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One page of metrics, by series as they are written. Reading it checks its form. */
record Scrape(Map<String, Double> series) {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final String LABEL = "\\w+=\"(?:[^\"\\\\]|\\\\[\"\\\\n])*\"";
  private static final Pattern SAMPLE =
      Pattern.compile("((\\w+)(?:\\{" + LABEL + "(?:," + LABEL + ")*})?) (\\S+)");

  static HttpResponse<String> fetch(String url, String... headers)
      throws IOException, InterruptedException {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url));
    return HTTP.send(
        (headers.length == 0 ? request : request.headers(headers)).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  static Scrape of(String url, String... headers) throws IOException, InterruptedException {
    HttpResponse<String> response = fetch(url, headers);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    Map<String, Double> series = new LinkedHashMap<>();
    Set<String> families = new HashSet<>();
    String family = "";
    for (String line : response.body().lines().toList()) {
      if (line.startsWith("# TYPE ")) {
        family = line.split(" ", -1)[2];
        assertThat(families.add(family)).as("%s comes once", family).isTrue();
      } else if (!line.startsWith("# HELP ")) {
        Matcher sample = SAMPLE.matcher(line);
        assertThat(sample.matches()).as(line).isTrue();
        assertThat(sample.group(2))
            .isIn(family, family + "_bucket", family + "_count", family + "_sum");
        assertThat(series.put(sample.group(1), Double.valueOf(sample.group(3)))).as(line).isNull();
      }
    }
    return new Scrape(series);
  }

  List<String> named(String name) {
    return series.keySet().stream()
        .filter(each -> each.equals(name) || each.startsWith(name + "{"))
        .toList();
  }

  /** Over all labels. The name must be there. */
  long sum(String name) {
    assertThat(named(name)).as(name).isNotEmpty();
    return (long) named(name).stream().mapToDouble(series::get).sum();
  }
}
