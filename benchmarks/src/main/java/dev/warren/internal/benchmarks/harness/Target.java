package dev.warren.internal.benchmarks.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.rabbitmq.client.ShutdownSignalException;
import dev.warren.internal.common.Deadline;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A running broker of any make: each node's AMQP address, and the first one's management API. */
public record Target(List<String> uris, @Nullable URI http) {
  /** The nodes in turn, from 0. */
  public String uri(int node) {
    return uris.get(node % uris.size());
  }

  /** The nodes that run on this host. */
  public Processes processes() {
    return Processes.listeningOn(uris.stream().map(URI::create).toList());
  }

  /**
   * Throws if something listens already, which would be measured in place of what is about to
   * start.
   */
  public void requireVacant() throws IOException {
    if (!processes().all().isEmpty()) {
      throw new IOException(
          "a broker is already running on one of its ports, as " + processes().all());
    }
  }

  /**
   * Returns as soon as each node has opened a connection and a channel. Gives up if the command
   * that starts them fails.
   */
  public void awaitAccepting(Process starting, Duration timeout)
      throws IOException, InterruptedException {
    Deadline deadline = Deadline.after(timeout);
    for (int node = 0; node < uris.size(); ) {
      try (var clients = new Clients()) {
        clients.channel(uri(node)).getConnection().close();
        node++;
      } catch (IOException | ShutdownSignalException notYet) {
        if (deadline.hasPassed() || (!starting.isAlive() && starting.exitValue() != 0)) {
          throw new IOException("node " + (node + 1) + " accepts no connection", notYet);
        }
        Thread.sleep(20);
      }
    }
  }

  /** Calls the management API as the user of the first AMQP address. */
  public void call(String method, String path, String json)
      throws IOException, InterruptedException {
    String login = Objects.requireNonNullElse(URI.create(uri(0)).getUserInfo(), "guest:guest");
    HttpRequest request =
        HttpRequest.newBuilder(requireNonNull(http).resolve(path))
            .method(method, HttpRequest.BodyPublishers.ofString(json))
            .timeout(Duration.ofMinutes(20))
            .header(
                "Authorization",
                "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8)))
            .header("Content-Type", "application/json")
            .build();
    HttpResponse<String> response =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .build()
            .send(request, HttpResponse.BodyHandlers.ofString());
    if (response.statusCode() >= 300) {
      throw new IOException(
          method + " " + path + " gave " + response.statusCode() + ": " + response.body());
    }
  }

  /** As it stands in a path. */
  public String encodedVhost() {
    String path = URI.create(uri(0)).getRawPath();
    return path.length() <= 1 ? "%2F" : path.substring(1);
  }
}
