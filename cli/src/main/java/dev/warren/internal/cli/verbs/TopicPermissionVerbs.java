package dev.warren.internal.cli.verbs;

import static dev.warren.internal.cli.verbs.PermissionVerbs.permissions;

import dev.warren.admin.v1.ClearTopicPermissionsRequest;
import dev.warren.admin.v1.ListPermissionsRequest;
import dev.warren.admin.v1.ListTopicPermissionsResponse;
import dev.warren.admin.v1.SetTopicPermissionRequest;
import dev.warren.admin.v1.TopicPermission;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Output;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The routing keys that users may use on topic exchanges. */
public final class TopicPermissionVerbs {
  private TopicPermissionVerbs() {}

  @Command(
      description = "Restrict the routing keys that a user may use on a topic exchange.",
      footer = "  warren set_topic_permissions -p shop alice amq.topic '^orders\\.' '.*'")
  public static final class Put extends UserVerbs.UserWrite {
    @Parameters(index = "1", paramLabel = "EXCHANGE", description = "The exchange's name.")
    private String exchange = "";

    @Parameters(
        index = "2",
        paramLabel = "WRITE",
        description = "A regular expression for the keys that it may publish with.")
    private String write = "";

    @Parameters(index = "3", paramLabel = "READ", description = "Likewise, that it may bind with.")
    private String read = "";

    @Override
    protected void call(Session session) {
      String vhost = session.vhost();
      session
          .output()
          .banner(
              "Setting topic permissions on \"%s\" for user \"%s\" in vhost \"%s\" ...",
              exchange, user, vhost);
      var permission = TopicPermission.newBuilder().setVhost(vhost).setUser(user);
      permission.setExchange(exchange).setWrite(write).setRead(read);
      var request = SetTopicPermissionRequest.newBuilder().setPermission(permission);
      request.setRequestId(requestId(session));
      session.done(
          Refusals.aboutUser(
              session, user, () -> permissions(session).setTopicPermission(request.build())));
    }
  }

  @Command(
      description = "Lift a user's restrictions on routing keys.",
      footer = "  warren clear_topic_permissions -p shop alice amq.topic")
  public static final class Clear extends UserVerbs.UserWrite {
    @Parameters(
        index = "1",
        arity = "0..1",
        paramLabel = "EXCHANGE",
        description = "The exchange's name. Default: every exchange.")
    private @Nullable String exchange;

    @Override
    protected void call(Session session) {
      String vhost = session.vhost();
      session
          .output()
          .banner(
              "Clearing topic permissions%s for user \"%s\" in vhost \"%s\" ...",
              exchange == null ? "" : " on \"" + exchange + '"', user, vhost);
      var request = ClearTopicPermissionsRequest.newBuilder().setVhost(vhost).setUser(user);
      Optional.ofNullable(exchange).ifPresent(request::setExchange);
      request.setRequestId(requestId(session));
      session.done(
          Refusals.aboutUser(
              session, user, () -> permissions(session).clearTopicPermissions(request.build())));
    }
  }

  abstract static class Listing extends ListVerb {
    void print(
        Session session,
        Output output,
        ListPermissionsRequest.Builder request,
        Column<TopicPermission> first) {
      List<Column<TopicPermission>> columns =
          List.of(
              first,
              new Column<>("exchange", TopicPermission::getExchange),
              new Column<>("write", TopicPermission::getWrite),
              new Column<>("read", TopicPermission::getRead));
      Iterable<TopicPermission> rows =
          pages(
              options ->
                  permissions(session).listTopicPermissions(request.setOptions(options).build()),
              ListTopicPermissionsResponse::getPage,
              ListTopicPermissionsResponse::getPermissionsList);
      output.table(columns, rows);
    }
  }

  @Command(
      description = "List a vhost's topic permissions.",
      footer = "  warren list_topic_permissions -p shop")
  public static final class ListOfVhost extends Listing {
    @Override
    protected void call(Session session) {
      session.output().banner("Listing topic permissions for vhost \"%s\" ...", session.vhost());
      var request = ListPermissionsRequest.newBuilder().setVhost(session.vhost());
      print(session, session.output(), request, new Column<>("user", TopicPermission::getUser));
    }
  }

  @Command(
      description = "List a user's topic permissions.",
      footer = "  warren list_user_topic_permissions alice")
  public static final class ListOfUser extends Listing {
    @Parameters(paramLabel = "USER", description = "The user's name.")
    private String user = "";

    @Override
    protected void call(Session session) {
      session.output().banner("Listing topic permissions for user \"%s\" ...", user);
      var request = ListPermissionsRequest.newBuilder().setUser(user);
      // rabbitmqctl prints no column names here, so scripts would take them for a row.
      Output output = session.output().withoutHeadersInPlainTable();
      print(session, output, request, new Column<>("vhost", TopicPermission::getVhost));
    }
  }
}
