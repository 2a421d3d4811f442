package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.ClientChannel;
import dev.warren.admin.v1.ClientServiceGrpc;
import dev.warren.admin.v1.CloseConnectionsRequest;
import dev.warren.admin.v1.CloseConnectionsResponse;
import dev.warren.admin.v1.Connection;
import dev.warren.admin.v1.ListChannelsResponse;
import dev.warren.admin.v1.ListClientsRequest;
import dev.warren.admin.v1.ListConnectionsResponse;
import dev.warren.admin.v1.ListConsumersResponse;
import dev.warren.admin.v1.ListOptions;
import dev.warren.admin.v1.QueueConsumer;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Messaging clients. All of these work without a majority. */
public final class ConnectionVerbs {
  private static final String REASON = "What the clients are told.";

  private ConnectionVerbs() {}

  private static ClientServiceGrpc.ClientServiceBlockingStub clients(Session session) {
    return ClientServiceGrpc.newBlockingStub(session.channel());
  }

  private static ListClientsRequest inGivenVhost(Session session, ListOptions options) {
    var request = ListClientsRequest.newBuilder().setOptions(options);
    session.givenVhost().ifPresent(request::setVhost);
    return request.build();
  }

  private static void close(
      Session session, CloseConnectionsRequest.Builder request, String reason) {
    session.startUnrepeatableWrite();
    CloseConnectionsResponse response =
        clients(session).closeConnections(request.setReason(reason).build());
    session
        .output()
        .result(
            "Closed " + Output.count(response.getClosed(), "connection", "connections"),
            Json.object(
                "result",
                "ok",
                "closed",
                response.getClosed(),
                "silent_nodes",
                response.getSilentNodesList()));
    SurveyVerb.warnOfSilence(
        session.output(), response.getSilentNodesList(), "so connections may be left there");
  }

  @Command(
      description = "List the cluster's connections, or with -p those of one vhost.",
      footer = "  warren list_connections pid user node state user_provided_name")
  public static final class ListConnections extends SurveyVerb {
    @Parameters(
        paramLabel = "COLUMN",
        description =
            "user, peer_host, peer_port, state (the defaults), pid, name, node, vhost, protocol, host,"
                + " port, ssl, auth_mechanism, channels, channel_max, frame_max, timeout, connected_at,"
                + " client_properties, user_provided_name, recv_oct, send_oct, send_pend, ssl_protocol, ssl_key_exchange,"
                + " ssl_cipher, ssl_hash, peer_cert_subject, peer_cert_issuer, peer_cert_serial_number, peer_cert_validity.")
    private List<String> names = new ArrayList<>();

    @Override
    protected void list(Session session) {
      List<Column<Connection>> columns =
          Column.select(
              columnsOf(Connection.getDescriptor()),
              names,
              "user",
              "peer_host",
              "peer_port",
              "state");
      session.output().banner("Listing connections ...");
      session
          .output()
          .table(
              columns,
              pages(
                  options -> clients(session).listConnections(inGivenVhost(session, options)),
                  ListConnectionsResponse::getPage,
                  ListConnectionsResponse::getConnectionsList,
                  ListConnectionsResponse::getSilentNodesList));
    }
  }

  @Command(
      description = "List the cluster's channels, or with -p those of one vhost.",
      footer = "  warren list_channels name prefetch_count messages_unacknowledged")
  public static final class ListChannels extends SurveyVerb {
    @Parameters(
        paramLabel = "COLUMN",
        description =
            "pid, user, consumer_count, messages_unacknowledged (the defaults), connection, name,"
                + " number, vhost, transactional, confirm, messages_unconfirmed, messages_uncommitted,"
                + " acks_uncommitted, prefetch_count, global_prefetch_count.")
    private List<String> names = new ArrayList<>();

    @Override
    protected void list(Session session) {
      List<Column<ClientChannel>> columns =
          Column.select(
              columnsOf(ClientChannel.getDescriptor()),
              names,
              "pid",
              "user",
              "consumer_count",
              "messages_unacknowledged");
      session.output().banner("Listing channels ...");
      session
          .output()
          .table(
              columns,
              pages(
                  options -> clients(session).listChannels(inGivenVhost(session, options)),
                  ListChannelsResponse::getPage,
                  ListChannelsResponse::getChannelsList,
                  ListChannelsResponse::getSilentNodesList));
    }
  }

  @Command(
      description = "List the consumers of a vhost's queues, on every node.",
      footer = "  warren list_consumers -p shop queue_name consumer_tag activity_status")
  public static final class ListConsumers extends SurveyVerb {
    @Parameters(
        paramLabel = "COLUMN",
        description =
            "queue_name, channel_pid, consumer_tag, ack_required, prefetch_count, active, arguments"
                + " (the defaults), activity_status, exclusive, vhost.")
    private List<String> names = new ArrayList<>();

    @Override
    protected void list(Session session) {
      List<Column<QueueConsumer>> columns =
          Column.select(
              columnsOf(QueueConsumer.getDescriptor()),
              names,
              "queue_name",
              "channel_pid",
              "consumer_tag",
              "ack_required",
              "prefetch_count",
              "active",
              "arguments");
      session.output().banner("Listing consumers in vhost %s ...", session.vhost());
      var request = ListClientsRequest.newBuilder().setVhost(session.vhost());
      session
          .output()
          .table(
              columns,
              pages(
                  options -> clients(session).listConsumers(request.setOptions(options).build()),
                  ListConsumersResponse::getPage,
                  ListConsumersResponse::getConsumersList,
                  ListConsumersResponse::getSilentNodesList));
    }
  }

  @Command(
      description = "Close one connection, on any node.",
      footer = "  warren close_connection rabbit@mq1.5e1f09c2.17 'it leaks channels'")
  public static final class CloseOne extends ClientVerb {
    @Parameters(
        index = "0",
        paramLabel = "PID",
        description = "As 'list_connections pid' shows it.")
    private String pid = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "REASON", description = REASON)
    private String reason = "";

    @Override
    protected void call(Session session) {
      close(session, CloseConnectionsRequest.newBuilder().setPid(pid), reason);
    }
  }

  @Command(
      description = {
        "Close this node's connections to one vhost.",
        "As in rabbitmqctl, --global means every vhost, and still only this node."
      },
      footer = "  warren close_all_connections --global --all-nodes 'new credentials'")
  public static final class CloseAll extends ClientVerb {
    @Parameters(arity = "0..1", paramLabel = "REASON", description = REASON)
    private String reason = "";

    @Option(names = "--global", description = "In every vhost.")
    private boolean global;

    @Option(names = "--all-nodes", description = "On every node.")
    private boolean allNodes;

    @Option(
        names = "--limit",
        paramLabel = "COUNT",
        description = "Close at most so many. Default: 0, which means all.")
    private int limit;

    @Override
    protected void call(Session session) {
      if (limit < 0) {
        throw new CliException(ExitCode.USAGE, "--limit cannot be negative");
      }
      var request =
          CloseConnectionsRequest.newBuilder()
              .setAll(true)
              .setOnlyThisNode(!allNodes)
              .setLimit(limit);
      close(session, global ? request : request.setVhost(session.vhost()), reason);
    }
  }

  @Command(
      description = "Close a user's connections, on every node.",
      footer = "  warren close_all_user_connections alice 'password changed'")
  public static final class CloseOfUser extends ClientVerb {
    @Parameters(index = "0", paramLabel = "USER", description = "The user's name.")
    private String user = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "REASON", description = REASON)
    private String reason = "";

    @Override
    protected void call(Session session) {
      var request = CloseConnectionsRequest.newBuilder().setUser(user);
      session.givenVhost().ifPresent(request::setVhost);
      close(session, request, reason);
    }
  }
}
