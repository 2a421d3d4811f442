package dev.warren.system.amqp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** A broker that is already running, administered through RabbitMQ's HTTP API. */
final class HttpBroker implements Broker {
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final ObjectMapper json = new ObjectMapper();
  private final List<URI> nodes;
  private final String api;

  /** The URIs are separated by commas. The first one's credentials serve for the API too. */
  HttpBroker(String amqpUris, String httpUrl) {
    nodes = Arrays.stream(amqpUris.split(",")).map(URI::create).toList();
    api = httpUrl.replaceAll("/(api/?)?$", "") + "/api/";
  }

  @Override
  public URI uri(int node) {
    return nodes.get((node - 1) % nodes.size());
  }

  @Override
  public void addVhost(String vhost) {
    put("vhosts/" + vhost, Map.of());
  }

  @Override
  public void deleteVhost(String vhost) {
    call("DELETE", "vhosts/" + vhost, "");
  }

  @Override
  public void addUser(String user, String password) {
    put("users/" + user, Map.of("password", password, "tags", ""));
  }

  @Override
  public void deleteUser(String user) {
    call("DELETE", "users/" + user, "");
  }

  @Override
  public void setPermissions(
      String vhost, String user, String configure, String write, String read) {
    put(
        "permissions/" + vhost + "/" + user,
        Map.of("configure", configure, "write", write, "read", read));
  }

  @Override
  public void setTopicPermissions(
      String vhost, String user, String exchange, String write, String read) {
    put(
        "topic-permissions/" + vhost + "/" + user,
        Map.of("exchange", exchange, "write", write, "read", read));
  }

  @Override
  public void setPolicy(String vhost, PolicySpec policy) {
    put(
        path(vhost, policy),
        Map.of(
            "pattern",
            policy.pattern(),
            "priority",
            policy.priority(),
            "apply-to",
            policy.applyTo(),
            "definition",
            policy.definition()));
  }

  @Override
  public void clearPolicy(String vhost, PolicySpec policy) {
    call("DELETE", path(vhost, policy), "");
  }

  private static String path(String vhost, PolicySpec policy) {
    return (policy.operator() ? "operator-policies/" : "policies/") + vhost + "/" + policy.name();
  }

  @Override
  public void setVhostLimit(String vhost, String limit, int value) {
    put("vhost-limits/" + vhost + "/" + limit, Map.of("value", value));
  }

  @Override
  public void setUserLimit(String user, String limit, int value) {
    put("user-limits/" + user + "/" + limit, Map.of("value", value));
  }

  private void put(String path, Map<String, ?> body) {
    call("PUT", path, json.valueToTree(body).toString());
  }

  private void call(String method, String path, String body) {
    String credentials = Base64.getEncoder().encodeToString(uri(1).getUserInfo().getBytes(UTF_8));
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(api + path))
            .header("Authorization", "Basic " + credentials)
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    HttpResponse<String> response =
        http.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
    assertThat(response.statusCode())
        .as("%s %s: %s", method, path, response.body())
        .isBetween(200, 299);
  }

  @Override
  public void close() {
    // The broker is not ours to stop.
  }
}
