package dev.warren.system;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.rabbitmq.client.Channel;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The metadata of a {@link SampleFolder}: each kind of item, and each kind of change to one. */
final class SampleDefinitions {
  /** Each {@code @} is the vhost's name. */
  private static final String COMMANDS =
      """
      add_vhost @ --description Grüße --tags a,b --default-queue-type classic --protected-from-deletion true
      set_vhost_limits -p @ {"max-connections":500,"max-queues":400}
      set_permissions -p @ guest .* .* .*
      add_user @-clerk sample-only
      set_user_tags @-clerk monitoring custom
      set_user_limits @-clerk {"max-connections":5,"max-channels":50}
      set_permissions -p @ @-clerk ^a ^b ^c
      set_topic_permissions -p @ @-clerk events ^w ^r
      add_user @-keyless sample-only
      clear_password @-keyless
      set_policy -p @ long ^audit$ {"max-length":1000} --priority -2 --apply-to queues
      set_policy -p @ mirror ^mirrored$ {"ha-mode":"exactly","ha-params":2}
      set_operator_policy -p @ cap ^audit$ {"max-length":900} --priority 3
      set_parameter -p @ federation-upstream far {"uri":"amqp://far.invalid","hops":[1,2.5,true,null]}
      set_global_parameter @-note {"a":["b"]}
      set_cluster_name @-sample
      declare_exchange -p @ events --type topic --arguments {"alternate-exchange":"rest"}
      declare_exchange -p @ rest --type fanout --internal
      declare_exchange -p @ plain --type direct --auto-delete
      declare_exchange -p @ labelled --type headers
      declare_exchange -p @ spread --type x-consistent-hash
      declare_exchange -p @ sifted --type amqp-filter
      declare_exchange -p @ passing --transient
      declare_queue -p @ orders --arguments {"x-max-priority":3}
      declare_queue -p @ audit
      declare_queue -p @ safe --type quorum --arguments {"x-delivery-limit":7}
      declare_queue -p @ mirrored
      declare_queue -p @ bulk
      declare_queue -p @ copies
      declare_queue -p @ edited
      declare_queue -p @ unused --auto-delete --arguments {"x-single-active-consumer":true}
      declare_queue -p @ fleeting --transient
      declare_queue -p @ dead
      declare_queue -p @ expired
      declare_queue -p @ rekeying --arguments {"x-dead-letter-exchange":"","x-dead-letter-routing-key":"dead"}
      declare_queue -p @ hidden --arguments {"x-dead-letter-exchange":"plain"}
      declare_queue -p @ brief --arguments {"x-dead-letter-exchange":"","x-dead-letter-routing-key":"expired"}
      declare_queue -p @ lasting --arguments {"x-message-ttl":315360000000}
      bind -p @ events orders --key order.#
      bind -p @ events audit --key order.*
      bind -p @ events safe --key *.created
      bind -p @ events mirrored --key #.created
      bind -p @ events sifted --key sift --to-exchange
      bind -p @ sifted edited --filter amount>100 --actions SET~large=TRUE
      bind -p @ rest audit
      bind -p @ plain dead --key hidden
      bind -p @ labelled audit --arguments {"x-match":"any","colour":"red","size":3}
      bind -p @ spread audit --key 2
      bind -p @ spread safe --key 3
      add_user @-gone sample-only
      delete_user @-gone
      add_vhost @-gone
      delete_vhost @-gone
      declare_queue -p @ gone
      bind -p @ rest gone
      unbind -p @ rest gone
      delete_queue -p @ gone
      declare_queue -p @ emptied --type quorum
      delete_queue -p @ emptied --if-empty
      declare_feature_flag @_base --description Grüße
      declare_feature_flag @_top --depends-on @_base
      declare_feature_flag @_trial --stability experimental
      declare_feature_flag @_old
      declare_feature_flag @_denied
      declare_feature_flag @_permitted
      enable_feature_flag @_top
      enable_feature_flag @_old
      deprecate_feature @_old --message Soon~gone
      deprecate_feature @_denied
      deny_deprecated_feature @_denied
      deprecate_feature @_permitted --phase denied_by_default
      permit_deprecated_feature @_permitted
      """;

  private SampleDefinitions() {}

  static void declare(TestNode node, String vhost) throws Exception {
    COMMANDS.replace("@", vhost).lines().forEach(command -> run(node, command));
    // The log keeps a command that the store refuses.
    Cli.attempt(node, "add_user", vhost + "-clerk", "another-one").failedWith(70);
    try (var clients = new AmqpClients()) {
      Channel channel = SampleMessages.channel(clients, node, vhost);
      channel.exchangeDeclare("typed", "headers", true, false, SampleMessages.everyType());
      channel.queueDeclare("", true, false, false, null);
    }
  }

  /** A command too long for one entry of the log, of which only a user remains. */
  static void importInParts(TestNode node) {
    String item = "{\"vhost\":\"wide\",\"component\":\"c\",\"name\":\"p%d\",\"value\":\"%s\"}";
    Cli.importText(
        node,
        """
        {"vhosts":[{"name":"wide"}],"parameters":[%s],
         "users":[{"name":"imported","password":"sample-only","tags":["management"]}]}
        """
            .formatted(
                IntStream.range(0, 20)
                    .mapToObj(number -> item.formatted(number, "-".repeat(30_000)))
                    .collect(joining(","))));
    run(node, "delete_vhost wide");
  }

  /** The queue {@code fleeting} is stored, and goes soon after a start. */
  static void awaitTransientQueueGone(TestNode node, String vhost) {
    AmqpClients.eventually()
        .until(() -> !run(node, "list_queues -p " + vhost + " name").contains("fleeting"));
  }

  /**
   * All but that queue. Columns are named, and only the sample's flags are listed, since later
   * releases add both.
   */
  static String describe(TestNode node, List<String> vhosts) throws IOException {
    var export = (ObjectNode) new ObjectMapper().readTree(Cli.export(node));
    export.remove(List.of("rabbit_version", "rabbitmq_version", "product_version"));
    export.withArray("queues").removeIf(queue -> queue.get("name").asText().equals("fleeting"));
    List<String> parts = new ArrayList<>(List.of(export.toPrettyString()));
    for (String vhost : vhosts) {
      for (String listing :
          List.of(
              "list_feature_flags name state stability depends_on desc",
              "list_deprecated_features name state deprecation_phase decided_by message")) {
        run(node, listing).lines().filter(line -> line.startsWith(vhost + "_")).forEach(parts::add);
      }
      run(node, "authenticate_user " + vhost + "-clerk sample-only");
      parts.add(run(node, "list_exchanges -p " + vhost + " name type durable arguments"));
      parts.add(
          run(node, "list_queues -p " + vhost + " name type durable members policy operator_policy")
              .replaceAll("fleeting.*\\R", ""));
      for (String route :
          List.of(
              "events order.created",
              "events other",
              "events sift --headers {\"amount\":101}",
              "labelled any --headers {\"size\":3}",
              "spread a",
              "spread b",
              "spread c")) {
        parts.add(run(node, "route -p " + vhost + " " + route));
      }
    }
    return String.join("\n", parts);
  }

  /** Spaces part the arguments, and a tilde is a space within one. */
  private static String run(TestNode node, String command) {
    return Cli.run(
        node,
        Stream.of(("-s " + command).split(" ", -1))
            .map(word -> word.replace('~', ' '))
            .toArray(String[]::new));
  }
}
