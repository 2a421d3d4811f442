package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.DeleteVhostRequest;
import dev.warren.admin.v1.ListVhostsRequest;
import dev.warren.admin.v1.ListVhostsResponse;
import dev.warren.admin.v1.PutVhostRequest;
import dev.warren.admin.v1.Vhost;
import dev.warren.admin.v1.VhostServiceGrpc;
import dev.warren.internal.cli.client.ListVerb;
import dev.warren.internal.cli.client.Pages;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.output.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Virtual hosts. */
public final class VhostVerbs {
  private VhostVerbs() {}

  private static VhostServiceGrpc.VhostServiceBlockingStub vhosts(Session session) {
    return VhostServiceGrpc.newBlockingStub(session.channel());
  }

  static Iterable<Vhost> all(Session session, boolean local) {
    var request = ListVhostsRequest.newBuilder();
    return () ->
        new Pages<>(
            local,
            options -> vhosts(session).listVhosts(request.setOptions(options).build()),
            ListVhostsResponse::getPage,
            ListVhostsResponse::getVhostsList);
  }

  abstract static class Put extends WriteVerb {
    @Parameters(paramLabel = "NAME", description = "The vhost's name.")
    String name = "";

    @Option(names = "--description", paramLabel = "TEXT", description = "Free text.")
    private @Nullable String description;

    @Option(names = "--tags", paramLabel = "A,B", description = "Labels, separated by commas.")
    private @Nullable String tags;

    @Option(
        names = "--default-queue-type",
        paramLabel = "TYPE",
        description = "classic or quorum: the type of queues that are declared without one.")
    private @Nullable String defaultQueueType;

    @Option(
        names = "--protected-from-deletion",
        paramLabel = "true|false",
        arity = "1",
        description = "Whether delete_vhost is refused.")
    private @Nullable Boolean isProtected;

    PutVhostRequest request(Session session) {
      var request = PutVhostRequest.newBuilder().setRequestId(requestId(session)).setName(name);
      Optional.ofNullable(description).ifPresent(request::setDescription);
      Optional.ofNullable(defaultQueueType).ifPresent(request::setDefaultQueueType);
      Optional.ofNullable(isProtected).ifPresent(request::setProtectedFromDeletion);
      if (tags != null) {
        List<String> labels =
            Stream.of(tags.split(",")).map(String::strip).filter(tag -> !tag.isEmpty()).toList();
        request.setTags(PutVhostRequest.Tags.newBuilder().addAllValues(labels));
      }
      return request.build();
    }
  }

  @Command(
      description = "Create a virtual host.",
      footer = "  warren add_vhost shop --description 'The web shop' --default-queue-type quorum")
  public static final class Add extends Put {
    @Override
    protected void call(Session session) {
      session.output().banner("Adding vhost \"%s\" ...", name);
      session.done(vhosts(session).addVhost(request(session)));
    }
  }

  @Command(
      description = "Change a virtual host's description, tags or default queue type.",
      footer = "  warren update_vhost_metadata shop --tags production,eu")
  public static final class Update extends Put {
    @Override
    protected void call(Session session) {
      session.output().banner("Updating metadata of vhost \"%s\" ...", name);
      session.done(vhosts(session).updateVhost(request(session)));
    }
  }

  @Command(
      description = "Delete a virtual host and everything in it.",
      footer = "  warren delete_vhost shop")
  public static final class Delete extends WriteVerb {
    @Parameters(paramLabel = "NAME", description = "The vhost's name.")
    private String name = "";

    @Override
    protected void call(Session session) {
      session.output().banner("Deleting vhost \"%s\" ...", name);
      var request = DeleteVhostRequest.newBuilder().setRequestId(requestId(session)).setName(name);
      session.done(vhosts(session).deleteVhost(request.build()));
    }
  }

  @Command(description = "List virtual hosts.", footer = "  warren list_vhosts name description")
  public static final class ListAll extends ListVerb {
    @Parameters(
        paramLabel = "COLUMN",
        description =
            "name (the default), description, tags, default_queue_type, protected_from_deletion,"
                + " tracing.")
    private List<String> names = new ArrayList<>();

    @Override
    protected void call(Session session) {
      List<Column<Vhost>> known =
          List.of(
              new Column<>("name", Vhost::getName),
              new Column<>("description", Vhost::getDescription),
              new Column<>("tags", Vhost::getTagsList),
              new Column<>("default_queue_type", Vhost::getDefaultQueueType),
              new Column<>("protected_from_deletion", Vhost::getProtectedFromDeletion),
              // Warren has no firehose tracer to turn on.
              new Column<>("tracing", vhost -> false));
      List<Column<Vhost>> columns = Column.select(known, names, "name");
      session.output().banner("Listing vhosts ...");
      session.output().table(columns, all(session, isLocal()));
    }
  }
}
