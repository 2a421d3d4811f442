package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.ClearPermissionRequest;
import dev.warren.admin.v1.Effect;
import dev.warren.admin.v1.ListPermissionsRequest;
import dev.warren.admin.v1.ListPermissionsResponse;
import dev.warren.admin.v1.Permission;
import dev.warren.admin.v1.PermissionServiceGrpc;
import dev.warren.admin.v1.SetPermissionRequest;
import dev.warren.admin.v1.Vhost;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.output.Column;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** What users may do in vhosts. */
public final class PermissionVerbs {
  private PermissionVerbs() {}

  static PermissionServiceGrpc.PermissionServiceBlockingStub permissions(Session session) {
    return PermissionServiceGrpc.newBlockingStub(session.channel());
  }

  abstract static class Grant extends UserVerbs.UserWrite {
    @Parameters(
        index = "1",
        paramLabel = "CONFIGURE",
        description = "A regular expression for the names that it may declare and delete.")
    private String configure = "";

    @Parameters(index = "2", paramLabel = "WRITE", description = "Likewise, that it may write to.")
    private String write = "";

    @Parameters(index = "3", paramLabel = "READ", description = "Likewise, that it may read from.")
    private String read = "";

    WriteResult grant(Session session, String vhost) {
      var permission = Permission.newBuilder().setVhost(vhost).setUser(user);
      permission.setConfigure(configure).setWrite(write).setRead(read);
      var request = SetPermissionRequest.newBuilder().setPermission(permission);
      request.setRequestId(requestId(session));
      return Refusals.aboutUser(
          session, user, () -> permissions(session).setPermission(request.build()));
    }
  }

  @Command(
      description = "Give a user access to a vhost.",
      footer = "  warren set_permissions -p shop alice '^alice-' '.*' '.*'")
  public static final class SetInVhost extends Grant {
    @Override
    protected void call(Session session) {
      String vhost = session.vhost();
      session
          .output()
          .banner("Setting permissions for user \"%s\" in vhost \"%s\" ...", user, vhost);
      session.done(grant(session, vhost));
    }
  }

  @Command(
      description = "Give a user the same access to every vhost that exists.",
      footer = "  warren set_permissions_globally monitor '' '' '.*'")
  public static final class SetGlobally extends Grant {
    @Override
    protected void call(Session session) {
      session.output().banner("Setting permissions for user \"%s\" in all virtual hosts ...", user);
      WriteResult last = WriteResult.newBuilder().setEffect(Effect.EFFECT_UNCHANGED).build();
      for (Vhost vhost : VhostVerbs.all(session, false)) {
        last = grant(session, vhost.getName());
      }
      session.done(last);
    }
  }

  @Command(
      description = "Take away a user's access to a vhost.",
      footer = "  warren clear_permissions -p shop alice")
  public static final class Clear extends UserVerbs.UserWrite {
    @Override
    protected void call(Session session) {
      String vhost = session.vhost();
      session
          .output()
          .banner("Clearing permissions for user \"%s\" in vhost \"%s\" ...", user, vhost);
      var request = ClearPermissionRequest.newBuilder().setVhost(vhost).setUser(user);
      request.setRequestId(requestId(session));
      session.done(
          Refusals.aboutUser(
              session, user, () -> permissions(session).clearPermission(request.build())));
    }
  }

  abstract static class Listing extends ListVerb {
    void print(Session session, ListPermissionsRequest.Builder request, Column<Permission> first) {
      List<Column<Permission>> columns =
          List.of(
              first,
              new Column<>("configure", Permission::getConfigure),
              new Column<>("write", Permission::getWrite),
              new Column<>("read", Permission::getRead));
      Iterable<Permission> rows =
          pages(
              options -> permissions(session).listPermissions(request.setOptions(options).build()),
              ListPermissionsResponse::getPage,
              ListPermissionsResponse::getPermissionsList);
      session.output().table(columns, rows);
    }
  }

  @Command(
      description = "List who has access to a vhost.",
      footer = "  warren list_permissions -p shop")
  public static final class ListOfVhost extends Listing {
    @Override
    protected void call(Session session) {
      session.output().banner("Listing permissions for vhost \"%s\" ...", session.vhost());
      var request = ListPermissionsRequest.newBuilder().setVhost(session.vhost());
      print(session, request, new Column<>("user", Permission::getUser));
    }
  }

  @Command(
      description = "List the vhosts that a user has access to.",
      footer = "  warren list_user_permissions alice")
  public static final class ListOfUser extends Listing {
    @Parameters(paramLabel = "USER", description = "The user's name.")
    private String user = "";

    @Override
    protected void call(Session session) {
      session.output().banner("Listing permissions for user \"%s\" ...", user);
      var request = ListPermissionsRequest.newBuilder().setUser(user);
      print(session, request, new Column<>("vhost", Permission::getVhost));
    }
  }
}
