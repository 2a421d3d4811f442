package dev.warren.system.campaign;

import dev.warren.admin.v1.Binding;
import dev.warren.admin.v1.BindingRequest;
import dev.warren.admin.v1.ClearGlobalParameterRequest;
import dev.warren.admin.v1.DeclareExchangeRequest;
import dev.warren.admin.v1.DeleteExchangeRequest;
import dev.warren.admin.v1.Exchange;
import dev.warren.admin.v1.GlobalParameter;
import dev.warren.admin.v1.ParameterServiceGrpc;
import dev.warren.admin.v1.SetGlobalParameterRequest;
import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.admin.v1.WriteResult;
import dev.warren.testcluster.TestNode;
import dev.warren.types.v1.Fields.Value;
import io.grpc.StatusRuntimeException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.Locale;
import java.util.UUID;

/** Writes through one node. After an unknown outcome it may repeat the request on others. */
final class GrpcWriter extends Client {
  static final String SINK = "sink";

  private static final int WRITES_PER_SECOND = 15;
  private static final int RETRIES_MAX = 2;

  private final TestNode home;
  private final Keys keys;

  GrpcWriter(Nodes nodes, History history, long seed, TestNode home, Keys keys) {
    super(nodes, history, seed);
    this.home = home;
    this.keys = keys;
  }

  @Override
  Duration step() {
    if (home.isRunning()) {
      write(random.nextBoolean() ? keys.nextOfParameter(random) : keys.nextOfExchange(random));
    }
    return sharing(WRITES_PER_SECOND);
  }

  private void write(Keys.Write write) {
    String requestId = UUID.randomUUID().toString();
    long start = history.now();
    TestNode node = home;
    String answer = attempt(node, write, requestId);
    for (int left = random.nextInt(RETRIES_MAX + 1);
        left > 0 && answer.equals(Cell.UNKNOWN);
        left--) {
      node = nodes.any(random);
      String later = attempt(node, write, requestId);
      // A repeat is checked anew, so that its exchange is gone says nothing of the first attempt.
      answer = later.equals(Cell.FAILED) || later.equals(Cell.NOT_FOUND) ? Cell.UNKNOWN : later;
    }
    history.add(
        new Event.Call(
            node.name(),
            Event.Api.GRPC,
            write.key(),
            write.action(),
            write.argument(),
            answer,
            start,
            history.now()));
  }

  private static String attempt(TestNode node, Keys.Write write, String requestId) {
    try {
      WriteResult result =
          write.key().startsWith(Keys.PARAMETER)
              ? writeParameter(node, write, requestId)
              : writeExchange(node, write, requestId);
      return result.getEffect().name().substring("EFFECT_".length()).toLowerCase(Locale.ROOT);
    } catch (UncheckedIOException neverStarted) {
      return Cell.FAILED;
    } catch (StatusRuntimeException failure) {
      return switch (Calls.errorCode(failure)) {
        case "NOT_FOUND" -> Cell.NOT_FOUND;
        // A binding is refused so if its exchange is replaced meanwhile.
        case "PRECONDITION_FAILED" ->
            write.action() == Cell.Action.DECLARE ? Cell.CONFLICT : Cell.FAILED;
        case "UNAVAILABLE", "UNAUTHENTICATED", "LIMIT_REACHED" -> Cell.FAILED;
        case "OUTCOME_UNKNOWN" -> Cell.UNKNOWN;
        case "" -> failure.getCause() instanceof ConnectException ? Cell.FAILED : Cell.UNKNOWN;
        default -> throw failure;
      };
    }
  }

  private static WriteResult writeParameter(TestNode node, Keys.Write write, String requestId) {
    var stub = Calls.stub(node, ParameterServiceGrpc::newBlockingStub);
    if (write.action() == Cell.Action.DELETE) {
      return stub.clearGlobalParameter(
          ClearGlobalParameterRequest.newBuilder()
              .setRequestId(requestId)
              .setName(write.key())
              .build());
    }
    var parameter =
        GlobalParameter.newBuilder()
            .setName(write.key())
            .setValue(Value.newBuilder().setText(write.argument()));
    return stub.setGlobalParameter(
        SetGlobalParameterRequest.newBuilder()
            .setRequestId(requestId)
            .setParameter(parameter)
            .build());
  }

  private static WriteResult writeExchange(TestNode node, Keys.Write write, String requestId) {
    var stub = Calls.stub(node, TopologyServiceGrpc::newBlockingStub);
    var exchange =
        Exchange.newBuilder()
            .setVhost(Calls.VHOST)
            .setName(write.key())
            .setType(write.argument())
            .setDurable(true);
    var binding =
        Binding.newBuilder().setVhost(Calls.VHOST).setSource(write.key()).setExchange(SINK);
    var ofBinding = BindingRequest.newBuilder().setRequestId(requestId).setBinding(binding);
    return switch (write.action()) {
      case DECLARE ->
          stub.declareExchange(
              DeclareExchangeRequest.newBuilder()
                  .setRequestId(requestId)
                  .setExchange(exchange)
                  .build());
      case DELETE ->
          stub.deleteExchange(
              DeleteExchangeRequest.newBuilder()
                  .setRequestId(requestId)
                  .setVhost(Calls.VHOST)
                  .setName(write.key())
                  .build());
      case BIND -> stub.bind(ofBinding.build());
      case UNBIND -> stub.unbind(ofBinding.build());
      default -> throw new IllegalArgumentException(write.toString());
    };
  }
}
