package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.AccessServiceGrpc;
import dev.warren.admin.v1.ClearAuthCacheRequest;
import dev.warren.admin.v1.ExplainAccessRequest;
import dev.warren.admin.v1.ExplainAccessResponse;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.common.UserText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The chain of authentication backends. */
public final class AccessVerbs {
  private AccessVerbs() {}

  @Command(
      description = {
        "Say which backend and rule allow or deny a user something. Exits 77 if it is denied.",
        "With no resource, it explains the login and the entry to the vhost."
      },
      footer = {
        "  warren explain_access alice -p shop read queue orders",
        "  warren explain_access alice write exchange amq.topic --key eu.created",
        "  warren explain_access alice --with-password < token.txt"
      })
  public static final class Explain extends ClientVerb {
    @Parameters(index = "0", paramLabel = "USER", description = "The user's name.")
    private String user = "";

    @Parameters(
        index = "1..*",
        paramLabel = "PERMISSION KIND NAME",
        hideParamSyntax = true,
        description = "configure, write or read; exchange or queue; and its name.")
    private List<String> wish = new ArrayList<>();

    @Option(
        names = "--key",
        paramLabel = "KEY",
        description = "A routing key, for topic permissions.")
    private @Nullable String key;

    @Option(
        names = "--address",
        paramLabel = "IP",
        description = "Where the client is. Default: 127.0.0.1")
    private String address = "";

    @Option(
        names = "--with-password",
        description =
            "Read the user's password or token from standard input. Otherwise the user is only looked up.")
    private boolean withPassword;

    @Override
    protected void call(Session session) throws IOException {
      var request = withResource().setUser(user).setVhost(session.vhost()).setAddress(address);
      if (key != null) {
        request.setRoutingKey(key);
      }
      if (withPassword) {
        request.setPassword(PasswordArgument.orAsk(null, session.terminal()));
      }
      ExplainAccessResponse response =
          AccessServiceGrpc.newBlockingStub(session.channel()).explainAccess(request.build());
      session
          .output()
          .banner(
              "Explaining access for user \"%s\" with the tags %s ...",
              response.getUser(), response.getTagsList());
      List<Column<ExplainAccessResponse.Step>> columns =
          List.of(
              new Column<>("check", ExplainAccessResponse.Step::getSubject),
              new Column<>("backend", ExplainAccessResponse.Step::getBackend),
              new Column<>("result", ExplainAccessResponse.Step::getResult),
              new Column<>("reason", ExplainAccessResponse.Step::getReason));
      session.output().table(columns, response.getStepsList());
      if (!response.getAllowed()) {
        throw new CliException(
            ExitCode.NOT_PERMITTED, "this is denied to " + UserText.quote(response.getUser()));
      }
    }

    private ExplainAccessRequest.Builder withResource() {
      var request = ExplainAccessRequest.newBuilder();
      if (wish.isEmpty()) {
        return request;
      }
      if (wish.size() != 3
          || !wish.get(0).matches("configure|write|read")
          || !wish.get(1).matches("exchange|queue")) {
        throw new CliException(
            ExitCode.USAGE,
            "after the user come configure, write or read; exchange or queue; and a name");
      }
      request.setPermission(
          ExplainAccessRequest.Permission.valueOf(
              "PERMISSION_" + wish.get(0).toUpperCase(Locale.ROOT)));
      return wish.get(1).equals("queue")
          ? request.setQueue(wish.get(2))
          : request.setExchange(wish.get(2));
    }
  }

  @Command(
      description =
          "Empty every node's cache of backends' answers, and check open connections again.",
      footer = "  warren clear_auth_backend_cache")
  public static final class ClearCache extends ClientVerb {
    @Override
    protected void call(Session session) {
      session.output().banner("Clearing the cache on every node ...");
      session.startUnrepeatableWrite();
      List<String> silent =
          AccessServiceGrpc.newBlockingStub(session.channel())
              .clearAuthCache(ClearAuthCacheRequest.getDefaultInstance())
              .getSilentNodesList();
      if (session.output().isJson()) {
        session.output().json(Json.object("result", "ok", "silent_nodes", silent));
      }
      SurveyVerb.warnOfSilence(session.output(), silent, "so cached answers may be left there");
    }
  }
}
