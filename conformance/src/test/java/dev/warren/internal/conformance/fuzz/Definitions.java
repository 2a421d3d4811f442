package dev.warren.internal.conformance.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import com.google.protobuf.ByteString;
import dev.warren.internal.broker.definitions.DefinitionsFile;
import dev.warren.internal.broker.definitions.ImportOptions;
import dev.warren.internal.broker.definitions.ImportPlanner;
import dev.warren.internal.broker.features.FeatureChecks;
import dev.warren.internal.broker.validation.Checks;
import dev.warren.internal.routing.ExchangeTypes;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.Topology;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A definitions file is read, checked and rehearsed, or else refused in words. */
public final class Definitions {
  private static final ExchangeTypes TYPES = ExchangeTypes.load(null);
  private static final List<String> SOUND =
      tokensOf(
          """
          {"vhosts":[{"name":"v","limits":{"max-queues":5},
            "metadata":{"description":"d","tags":["t"],"default_queue_type":"quorum"}}],
           "users":[{"name":"u","password_hash":"","hashing_algorithm":"rabbit_password_hashing_sha256",
            "tags":"monitoring","limits":{"max-channels":1}}],
           "permissions":[{"vhost":"v","user":"u","configure":"^a","write":".*","read":""}],
           "topic_permissions":[{"vhost":"v","user":"u","exchange":"e","write":"w","read":"r"}],
           "parameters":[{"vhost":"v","component":"operator_policy","name":"o",
            "value":{"pattern":"q","definition":{"max-length":1}}}],
           "global_parameters":[{"name":"cluster_name","value":"c"}],
           "policies":[{"vhost":"v","name":"p","pattern":"q","apply-to":"all","priority":0,
            "definition":{"ha-mode":"exactly","ha-params":2}}],
           "queues":[{"vhost":"v","name":"q","type":"classic","durable":true,"auto_delete":false,
            "arguments":{"x-message-ttl":1}}],
           "exchanges":[{"vhost":"v","name":"e","type":"headers","durable":true,"auto_delete":false,
            "internal":false,"arguments":{"alternate-exchange":"e"}}],
           "bindings":[{"vhost":"v","source":"e","destination":"q","destination_type":"queue",
            "routing_key":"1","arguments":{"x-match":"any"}}]}
          """);
  private static final List<String> ODD =
      List.of(
          "null|[]|{}|[[]]|[null]|{\"\":null}|-1|1.5|1e999|99999999999999999999|\"\\ud800\"|\"\\u0000\"|\"(\"|\"amq.topic\"|\"amqp-filter\"|\"x-consistent-hash\"|\"stream\"|\"exchange\"|\"password\"|\"vhost-limits\"|\"policy\"|"
              .split("\\|", -1));

  private Definitions() {}

  private static List<String> tokensOf(String json) {
    return Pattern.compile("\"[^\"]*\"|\\w+|\\S")
        .matcher(json)
        .results()
        .map(MatchResult::group)
        .toList();
  }

  public static void fuzzerTestOneInput(FuzzedDataProvider data) {
    var options = new ImportOptions(null, true, data.consumeBoolean(), data.consumeBoolean());
    List<String> tokens = new ArrayList<>(SOUND);
    for (int edits = data.consumeInt(0, 4); edits > 0; edits--) {
      edit(data, tokens);
    }
    byte[] bytes = String.join("", tokens).getBytes(UTF_8);
    boolean damaged = data.consumeInt(0, 3) == 3;
    var file =
        new DefinitionsFile(
            "f.json", ByteString.copyFrom(damaged ? Inputs.damaged(data, bytes) : bytes));
    try {
      var unused =
          ImportPlanner.plan(
                  List.of(file),
                  options,
                  Topology.EMPTY,
                  1 << 20,
                  (topology, warn) ->
                      new Checks(
                          TYPES, "classic", "/", new FeatureChecks(null, topology, warn), warn),
                  PasswordHash.Algorithm.SHA256,
                  progress -> {})
              .rehearse(Topology.EMPTY, 1, growth -> {});
    } catch (WarrenException refusal) {
      if (refusal.code() == ErrorCode.INTERNAL || (!damaged && tokens.equals(SOUND))) {
        throw refusal;
      }
    }
  }

  /** Puts something else in place of a key, or of a whole value. */
  private static void edit(FuzzedDataProvider data, List<String> tokens) {
    int at = data.consumeInt(0, tokens.size() - 1);
    if (tokens.get(at).matches("[,:}\\]]")) {
      return;
    }
    int depth = tokens.get(at).matches("[{\\[]") ? 1 : 0;
    while (depth > 0 && at + 1 < tokens.size()) {
      String next = tokens.remove(at + 1);
      depth += next.matches("[{\\[]") ? 1 : next.matches("[}\\]]") ? -1 : 0;
    }
    tokens.set(
        at,
        switch (data.consumeInt(0, 3)) {
          case 0 -> data.pickValue(SOUND);
          case 1 -> '"' + data.consumeString(12) + '"';
          default -> data.pickValue(ODD);
        });
  }
}
