package dev.warren.system.campaign;

import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.Exchange;
import dev.warren.admin.v1.ExchangeStatus;
import dev.warren.admin.v1.FeatureFlag;
import dev.warren.admin.v1.FeatureServiceGrpc;
import dev.warren.admin.v1.GlobalParameter;
import dev.warren.admin.v1.ListBindingsRequest;
import dev.warren.admin.v1.ListExchangesRequest;
import dev.warren.admin.v1.ListFeatureFlagsRequest;
import dev.warren.admin.v1.ListGlobalParametersRequest;
import dev.warren.admin.v1.ParameterServiceGrpc;
import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.testcluster.TestNode;
import java.util.Map;
import java.util.stream.Collectors;

/** Linearizable reads. Each gives the values by key, as {@link Cell} has them. */
final class Listings {
  private Listings() {}

  /** The listing that answers this read. */
  private static Map<String, String> covering(TestNode node, String key, Cell.Action read) {
    if (key.startsWith(Keys.PARAMETER)) {
      return parameters(node);
    }
    if (key.startsWith(Keys.FLAG)) {
      return flags(node, false);
    }
    return read == Cell.Action.READ ? exchanges(node) : bindings(node, key);
  }

  static Event.Call read(TestNode node, String key, Cell.Action read, History history) {
    long start = history.now();
    String value = covering(node, key, read).getOrDefault(key, Cell.ABSENT);
    return new Event.Call(node.name(), Event.Api.GRPC, key, read, "", value, start, history.now());
  }

  private static Map<String, String> parameters(TestNode node) {
    return Calls.stub(node, ParameterServiceGrpc::newBlockingStub)
        .listGlobalParameters(
            ListGlobalParametersRequest.newBuilder().setOptions(Calls.WHOLE).build())
        .getParametersList()
        .stream()
        .collect(Collectors.toMap(GlobalParameter::getName, each -> each.getValue().getText()));
  }

  static Map<String, String> flags(TestNode node, boolean local) {
    return Calls.stub(node, FeatureServiceGrpc::newBlockingStub)
        .listFeatureFlags(ListFeatureFlagsRequest.newBuilder().setLocal(local).build())
        .getFlagsList()
        .stream()
        .collect(Collectors.toMap(FeatureFlag::getName, FeatureFlag::getState));
  }

  private static Map<String, String> exchanges(TestNode node) {
    return Calls.stub(node, TopologyServiceGrpc::newBlockingStub)
        .listExchanges(ListExchangesRequest.newBuilder().setOptions(Calls.WHOLE).build())
        .getExchangesList()
        .stream()
        .map(ExchangeStatus::getExchange)
        .collect(Collectors.toMap(Exchange::getName, Exchange::getType));
  }

  private static Map<String, String> bindings(TestNode node, String source) {
    return Calls.stub(node, TopologyServiceGrpc::newBlockingStub)
        .listBindings(
            ListBindingsRequest.newBuilder().setOptions(Calls.WHOLE).setSource(source).build())
        .getBindingsList()
        .stream()
        .collect(Collectors.toMap(Binding::getSource, each -> Cell.BOUND));
  }
}
