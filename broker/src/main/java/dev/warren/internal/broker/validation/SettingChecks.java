package dev.warren.internal.broker.validation;

import dev.warren.internal.broker.features.FeatureChecks;
import dev.warren.internal.common.UserText;
import dev.warren.internal.proto.topology.LimitsEdit;
import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.topology.GlobalParameter;
import dev.warren.internal.topology.Items;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Parameter;
import dev.warren.internal.topology.Policy;
import dev.warren.internal.topology.Vhost;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/** The part of {@link Checks} for policies, parameters and limits. */
public final class SettingChecks {
  /** Components under which RabbitMQ keeps, as parameters, what has a place of its own here. */
  public static final String POLICY = "policy";

  public static final String OPERATOR_POLICY = "operator_policy";
  public static final String VHOST_LIMITS = "vhost-limits";

  /** The global parameter that names the cluster. */
  public static final String CLUSTER_NAME = "cluster_name";

  public static final List<String> VHOST_LIMIT_NAMES = List.of("max-connections", Vhost.MAX_QUEUES);
  public static final List<String> USER_LIMIT_NAMES = List.of("max-channels", "max-connections");

  private static final List<String> POLICY_FIELDS =
      List.of("apply-to", "definition", "pattern", "priority");
  private static final ValueRule APPLY_TO =
      ValueRule.oneOf("all", "exchanges", "queues", "classic_queues", "quorum_queues", "streams");

  private final FeatureChecks features;
  private final Consumer<String> warn;

  SettingChecks(FeatureChecks features, Consumer<String> warn) {
    this.features = features;
    this.warn = warn;
  }

  public StoredItem policy(Policy policy) {
    Checks.vhostName(policy.vhost());
    Names.name("a policy's name", policy.name());
    String label =
        Labels.inVhost(
            policy.operator() ? "operator policy" : "policy", policy.vhost(), policy.name());
    Checks.pattern(policy.pattern());
    APPLY_TO.check(FieldValue.of(policy.applyTo()), () -> "invalid 'apply-to' in " + label);
    StoredItem item = Checks.sized(Items.of(policy), policy.definition());
    PolicyKeys.check(policy, label, warn);
    features.policy(policy);
    return item;
  }

  /** A parameter of one of the three components above becomes a policy or limits. */
  public StoredItem parameter(Parameter parameter) {
    Checks.vhostName(parameter.vhost());
    Names.name("a parameter's component", parameter.component());
    Names.name("a parameter's name", parameter.name());
    return switch (parameter.component()) {
      case POLICY, OPERATOR_POLICY -> policy(asPolicy(parameter));
      case VHOST_LIMITS -> vhostLimits(parameter.vhost(), table(parameter), true);
      default -> {
        StoredItem item = Checks.sized(Items.of(parameter), FieldTable.EMPTY);
        warn.accept(label(parameter) + " is kept and exported, but Warren does not act on it");
        yield item;
      }
    };
  }

  public StoredItem globalParameter(GlobalParameter parameter) {
    Names.name("a parameter's name", parameter.name());
    String label = "global parameter " + UserText.quote(parameter.name());
    StoredItem item = Checks.sized(Items.of(parameter), FieldTable.EMPTY);
    if (parameter.name().equals(CLUSTER_NAME)) {
      ValueRule.TEXT.check(parameter.value(), () -> "invalid " + label);
    } else {
      warn.accept(label + " is kept and exported, but Warren does not act on it");
    }
    return item;
  }

  /** A negative value removes a limit. To replace is to remove those that are not named. */
  public StoredItem vhostLimits(String vhost, FieldTable limits, boolean replace) {
    return StoredItem.newBuilder()
        .setVhostLimits(limits(Checks.vhostName(vhost), limits, VHOST_LIMIT_NAMES, replace))
        .build();
  }

  /** See {@link #vhostLimits}. */
  public StoredItem userLimits(String user, FieldTable limits, boolean replace) {
    return StoredItem.newBuilder()
        .setUserLimits(limits(Names.user(user), limits, USER_LIMIT_NAMES, replace))
        .build();
  }

  private LimitsEdit limits(String owner, FieldTable limits, List<String> known, boolean replace) {
    LimitsEdit.Builder edit = LimitsEdit.newBuilder().setOwner(owner).setReplace(replace);
    limits.forEach(
        (name, value) -> {
          if (!known.contains(name)) {
            throw Names.invalid(
                "unknown limit %s; the limits are %s"
                    .formatted(UserText.quote(name), String.join(" and ", known)));
          }
          ValueRule.INTEGER.check(value, () -> "invalid limit '" + name + "'");
          long most = ((FieldValue.Int) value).value();
          edit.putLimits(name, most);
        });
    return edit.build();
  }

  private Policy asPolicy(Parameter parameter) {
    FieldTable fields = table(parameter);
    fields.forEach(
        (name, value) -> {
          if (!POLICY_FIELDS.contains(name)) {
            warn.accept(
                "the key "
                    + UserText.quote(name)
                    + " of a policy is ignored"
                    + Names.suggestion(name, POLICY_FIELDS));
          }
        });
    FieldValue priority = Objects.requireNonNullElse(fields.get("priority"), FieldValue.of(0));
    FieldValue applyTo = Objects.requireNonNullElse(fields.get("apply-to"), FieldValue.of("all"));
    ValueRule.INTEGER.check(priority, () -> "invalid 'priority' in " + label(parameter));
    APPLY_TO.check(applyTo, () -> "invalid 'apply-to' in " + label(parameter));
    String pattern = fields.text("pattern");
    if (pattern == null || !(fields.get("definition") instanceof FieldTable definition)) {
      throw Names.invalid(
          label(parameter) + " needs a 'pattern' as text and a 'definition' as an object");
    }
    return new Policy(
        parameter.vhost(),
        parameter.name(),
        parameter.component().equals(OPERATOR_POLICY),
        pattern,
        ((FieldValue.Text) applyTo).value(),
        ((FieldValue.Int) priority).value(),
        definition);
  }

  private static FieldTable table(Parameter parameter) {
    if (parameter.value() instanceof FieldTable table) {
      return table;
    }
    // Erlang writes an empty object as an empty list.
    if (parameter.value() instanceof FieldValue.Array array && array.values().isEmpty()) {
      return FieldTable.EMPTY;
    }
    throw Names.invalid("the value of " + label(parameter) + " must be an object");
  }

  private static String label(Parameter parameter) {
    String kind = UserText.escape(parameter.component());
    return Labels.inVhost(
        kind.equals(POLICY) ? kind : kind + " parameter", parameter.vhost(), parameter.name());
  }
}
