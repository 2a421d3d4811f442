package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.DrainRequest;
import dev.warren.admin.v1.ForgetMemberRequest;
import dev.warren.admin.v1.GlobalParameter;
import dev.warren.admin.v1.JoinClusterRequest;
import dev.warren.admin.v1.MembershipServiceGrpc;
import dev.warren.admin.v1.ParameterServiceGrpc;
import dev.warren.admin.v1.ResetRequest;
import dev.warren.admin.v1.ReviveRequest;
import dev.warren.admin.v1.SetGlobalParameterRequest;
import dev.warren.admin.v1.TransferLeadershipRequest;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import dev.warren.types.v1.Fields;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Adding, removing and draining nodes. */
public final class MembershipVerbs {
  private MembershipVerbs() {}

  abstract static class Change extends ClientVerb {
    abstract void change(
        MembershipServiceGrpc.MembershipServiceBlockingStub membership, Output output);

    @Override
    protected @Nullable Duration defaultTimeout() {
      return Duration.ofSeconds(60);
    }

    @Override
    protected final void call(Session session) {
      session.startUnrepeatableWrite();
      change(MembershipServiceGrpc.newBlockingStub(session.channel()), session.output());
      if (session.output().isJson()) {
        session.output().json(Json.object("node", session.address(), "result", "ok"));
      }
    }
  }

  @Command(
      description = {
        "Make this node a member of another node's cluster.",
        "Returns once it serves. It needs no stop_app or reset first. Any messages that it had are deleted."
      },
      footer =
          "  warren join_cluster rabbit@host1%n  warren -n 127.0.0.1:15685 join_cluster 127.0.0.1:25672")
  public static final class Join extends Change {
    @Parameters(
        paramLabel = "MEMBER",
        description =
            "Any member's cluster listener, as [NAME@]HOST[:PORT]. The port is 25672 unless given.")
    private String member = "";

    @Option(
        names = "--discard-data",
        description =
            "Join even if this node has data of its own. Its topology and users are set aside, and its messages deleted.")
    private boolean discardData;

    @Option(
        names = {"--disc", "--disk"},
        hidden = true)
    boolean alwaysOnDisk;

    @Option(names = "--ram", hidden = true)
    private boolean ram;

    @Override
    void change(MembershipServiceGrpc.MembershipServiceBlockingStub membership, Output output) {
      if (ram) {
        output.warnings(List.of("--ram has no effect: every node keeps its data on disk"));
      }
      output.banner("Joining the cluster of %s ...", member);
      if (membership
          .joinCluster(
              JoinClusterRequest.newBuilder().setMember(member).setDiscardData(discardData).build())
          .getAlreadyMember()) {
        output.banner("The node is already a member of this cluster");
      }
    }
  }

  @Command(
      description = {
        "Remove a stopped or drained member from the cluster.",
        "Replicated queues lose a replica. Its other durable queues start again, empty, on another member.",
        "Needs a majority. Without one, see rebuild_cluster."
      },
      footer = "  warren forget_cluster_node n3")
  public static final class Forget extends Change {
    @Parameters(paramLabel = "NAME", description = "The member, as cluster_status lists it.")
    private String name = "";

    @Option(
        names = "--force",
        description = "Go ahead even if it has the last in-sync copy of a replicated queue.")
    private boolean force;

    @Option(names = "--offline", hidden = true)
    private boolean offline;

    @Override
    void change(MembershipServiceGrpc.MembershipServiceBlockingStub membership, Output output) {
      if (offline) {
        throw new CliException(
            ExitCode.USAGE,
            "a member cannot be removed without a majority",
            "If the majority is lost for good, stop a survivor and run rebuild_cluster on it.");
      }
      output.banner("Removing node %s from the cluster ...", name);
      var unused =
          membership.forgetMember(
              ForgetMemberRequest.newBuilder().setName(name).setForce(force).build());
    }
  }

  @Command(
      description = {
        "Take this drained node out of its cluster, set its metadata aside, and delete its messages.",
        "It then waits for join_cluster or start_app."
      },
      footer = "  warren stop_app && warren reset")
  public static final class Reset extends Change {
    @Override
    void change(MembershipServiceGrpc.MembershipServiceBlockingStub membership, Output output) {
      output.banner("Resetting the node ...");
      var unused = membership.reset(ResetRequest.getDefaultInstance());
    }
  }

  @Command(
      description =
          "Reset this node even if it is serving, or its cluster cannot be told. Its messages are deleted.",
      footer = "  warren force_reset")
  public static final class ForceReset extends Change {
    @Override
    void change(MembershipServiceGrpc.MembershipServiceBlockingStub membership, Output output) {
      output.banner("Forcefully resetting the node ...");
      var unused = membership.reset(ResetRequest.newBuilder().setForce(true).build());
    }
  }

  @Command(
      description = "Have another member lead the metadata store.",
      footer = "  warren transfer_leadership n2")
  public static final class TransferLeadership extends Change {
    @Parameters(
        arity = "0..1",
        paramLabel = "NAME",
        description = "A serving member. Default: the follower that is furthest on.")
    private String name = "";

    @Override
    void change(MembershipServiceGrpc.MembershipServiceBlockingStub membership, Output output) {
      output.banner("Handing leadership to %s ...", name.isEmpty() ? "another member" : name);
      var unused =
          membership.transferLeadership(
              TransferLeadershipRequest.newBuilder().setName(name).build());
    }
  }

  @Command(
      description = {
        "Stop this node from serving clients, for maintenance.",
        "It hands leadership over and still votes, until revive or a restart. drain and stop_app are the same."
      },
      footer = {"  warren drain", "  warren stop_app"})
  public static final class Drain extends Change {
    @Override
    void change(MembershipServiceGrpc.MembershipServiceBlockingStub membership, Output output) {
      output.banner("Draining the node ...");
      var unused = membership.drain(DrainRequest.getDefaultInstance());
    }
  }

  @Command(
      description = {
        "Let this node serve again after a drain or a reset.",
        "revive and start_app are the same. A reset node with no seeds forms a new cluster."
      },
      footer = {"  warren revive", "  warren start_app"})
  public static final class Revive extends Change {
    @Override
    void change(MembershipServiceGrpc.MembershipServiceBlockingStub membership, Output output) {
      output.banner("Reviving the node ...");
      var unused = membership.revive(ReviveRequest.getDefaultInstance());
    }
  }

  @Command(description = "Name the cluster.", footer = "  warren set_cluster_name london")
  public static final class SetClusterName extends WriteVerb {
    @Parameters(
        paramLabel = "NAME",
        description =
            "The name. A node with cluster_name in its configuration sets that again when it starts.")
    private String name = "";

    @Override
    protected void call(Session session) {
      if (name.isBlank()) {
        throw new CliException(ExitCode.USAGE, "the name must not be empty");
      }
      session.output().banner("Setting cluster name to %s ...", name);
      var parameter =
          GlobalParameter.newBuilder()
              .setName("cluster_name")
              .setValue(Fields.Value.newBuilder().setText(name));
      session.done(
          ParameterServiceGrpc.newBlockingStub(session.channel())
              .setGlobalParameter(
                  SetGlobalParameterRequest.newBuilder()
                      .setRequestId(requestId(session))
                      .setParameter(parameter)
                      .build()));
    }
  }
}
