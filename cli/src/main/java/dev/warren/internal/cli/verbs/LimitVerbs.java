package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.ClearLimitsRequest;
import dev.warren.admin.v1.LimitServiceGrpc;
import dev.warren.admin.v1.Limits;
import dev.warren.admin.v1.ListLimitsRequest;
import dev.warren.admin.v1.ListLimitsResponse;
import dev.warren.admin.v1.SetLimitsRequest;
import dev.warren.internal.cli.client.JsonArgument;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import dev.warren.types.v1.Fields.Table;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Quotas of vhosts and users. */
public final class LimitVerbs {
  private static final String LIMITS_HELP = "The limits, as JSON. A negative one means no limit.";

  private LimitVerbs() {}

  private static LimitServiceGrpc.LimitServiceBlockingStub limits(Session session) {
    return LimitServiceGrpc.newBlockingStub(session.channel());
  }

  private static SetLimitsRequest.Builder request(String owner, String definition) {
    Table values = JsonArgument.table("the definition", definition);
    return SetLimitsRequest.newBuilder()
        .setLimits(Limits.newBuilder().setOwner(owner).setValues(values));
  }

  @Command(
      description = "Replace a vhost's limits: max-connections, max-queues.",
      footer = "  warren set_vhost_limits -p shop '{\"max-queues\":1000}'")
  public static final class SetOfVhost extends WriteVerb {
    @Parameters(paramLabel = "DEFINITION", description = LIMITS_HELP)
    private String definition = "";

    @Override
    protected void call(Session session) {
      String vhost = session.vhost();
      session
          .output()
          .banner("Setting vhost limits to \"%s\" for vhost \"%s\" ...", definition, vhost);
      var request = request(vhost, definition).setRequestId(requestId(session));
      session.done(limits(session).setVhostLimits(request.build()));
    }
  }

  @Command(description = "Remove a vhost's limits.", footer = "  warren clear_vhost_limits -p shop")
  public static final class ClearOfVhost extends WriteVerb {
    @Override
    protected void call(Session session) {
      session.output().banner("Clearing vhost \"%s\" limits ...", session.vhost());
      var request = ClearLimitsRequest.newBuilder().setRequestId(requestId(session));
      session.done(limits(session).clearVhostLimits(request.setOwner(session.vhost()).build()));
    }
  }

  @Command(
      description = "Set a user's limits: max-connections, max-channels.",
      footer = "  warren set_user_limits alice '{\"max-connections\":10}'")
  public static final class SetOfUser extends UserVerbs.UserWrite {
    @Parameters(index = "1", paramLabel = "DEFINITION", description = LIMITS_HELP)
    private String definition = "";

    @Override
    protected void call(Session session) {
      session
          .output()
          .banner("Setting user limits to \"%s\" for user \"%s\" ...", definition, user);
      var request = request(user, definition).setRequestId(requestId(session));
      finish(session, () -> limits(session).setUserLimits(request.build()));
    }
  }

  @Command(
      description = "Remove one of a user's limits, or all.",
      footer = "  warren clear_user_limits alice all")
  public static final class ClearOfUser extends UserVerbs.UserWrite {
    @Parameters(
        index = "1",
        paramLabel = "LIMIT",
        description = "max-connections, max-channels or all.")
    private String name = "";

    @Override
    protected void call(Session session) {
      var request = ClearLimitsRequest.newBuilder().setRequestId(requestId(session)).setOwner(user);
      if (name.equals("all")) {
        session.output().banner("Clearing all limits for user \"%s\" ...", user);
      } else {
        session.output().banner("Clearing \"%s\" limit for user \"%s\" ...", name, user);
        request.setName(name);
      }
      finish(session, () -> limits(session).clearUserLimits(request.build()));
    }
  }

  abstract static class Listing extends ListVerb {
    @Option(names = "--global", description = "List them for all that have any.")
    private boolean global;

    void print(
        Session session,
        String noun,
        Supplier<String> owner,
        Function<ListLimitsRequest, ListLimitsResponse> fetch) {
      Output output = session.output();
      var request = ListLimitsRequest.newBuilder();
      Iterable<Limits> rows =
          pages(
              options -> fetch.apply(request.setOptions(options).build()),
              ListLimitsResponse::getPage,
              ListLimitsResponse::getLimitsList);
      if (global) {
        output.banner("Listing limits for all %ss ...", noun);
        output.table(
            List.of(
                new Column<>(noun, Limits::getOwner),
                new Column<>("limits", limits -> Json.write(limits.getValues()))),
            rows);
        return;
      }
      request.setOwner(owner.get());
      output.banner("Listing limits for %s \"%s\" ...", noun, request.getOwner());
      Iterator<Limits> found = rows.iterator();
      String json = found.hasNext() ? Json.write(found.next().getValues()) : "{}";
      output.result(json, Json.object("node", session.address(), "result", "ok", "value", json));
    }
  }

  @Command(
      description = "Show a vhost's limits.",
      footer = {"  warren list_vhost_limits -p shop", "  warren list_vhost_limits --global"})
  public static final class ListOfVhost extends Listing {
    @Override
    protected void call(Session session) {
      print(session, "vhost", session::vhost, request -> limits(session).listVhostLimits(request));
    }
  }

  @Command(
      description = "Show a user's limits.",
      footer = {"  warren list_user_limits --user alice", "  warren list_user_limits --global"})
  public static final class ListOfUser extends Listing {
    @Option(names = "--user", paramLabel = "USER", description = "The user. Default: guest")
    private String user = "guest";

    @Override
    protected void call(Session session) {
      print(session, "user", () -> user, request -> limits(session).listUserLimits(request));
    }
  }
}
