package dev.warren.internal.broker;

import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.access.Passwords;
import dev.warren.internal.broker.definitions.DefinitionsFile;
import dev.warren.internal.broker.definitions.ImportOptions;
import dev.warren.internal.broker.definitions.ImportPlanner;
import dev.warren.internal.broker.definitions.ImportRefusedException;
import dev.warren.internal.broker.definitions.ImportReport;
import dev.warren.internal.broker.validation.Checks;
import dev.warren.internal.broker.validation.VhostEdit;
import dev.warren.internal.common.Futures;
import dev.warren.internal.proto.topology.SeedDefaults;
import dev.warren.internal.proto.topology.TopologyCommand;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.Permission;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a node does to the topology as it starts. Every node may do it, at every start. */
public final class Boot {
  private static final Logger LOG = LoggerFactory.getLogger(Boot.class);

  private final Requests requests;
  private final Definitions definitions;
  private final EventExchange eventExchange;
  private final PasswordHash.Algorithm hashing;

  Boot(
      Requests requests,
      Definitions definitions,
      EventExchange eventExchange,
      PasswordHash.Algorithm hashing) {
    this.requests = requests;
    this.eventExchange = eventExchange;
    this.definitions = definitions;
    this.hashing = hashing;
  }

  /**
   * Creates the defaults, once in the cluster's life, and then imports the files, if there are any.
   * The default user is left out only if it is the stock guest and the files bring an administrator
   * of their own, and the log says so. What exists and conflicts with the files is kept, with a
   * warning. Safe to repeat after any failure.
   *
   * @param files imported together, so each may refer to what another defines
   * @param timeout for each of the steps
   */
  public CompletableFuture<Void> prepare(
      Defaults defaults, List<DefinitionsFile> files, Duration timeout) {
    Call call = new Call(Caller.BOOT, timeout);
    return seed(call, defaults, files)
        .thenCompose(seeded -> eventExchange.prepare(timeout))
        .thenCompose(
            prepared ->
                files.isEmpty()
                    ? CompletableFuture.<Void>completedFuture(null)
                    : definitions
                        .importFiles(call, files, ImportOptions.AT_BOOT, progress -> {})
                        .thenAccept(Boot::log)
                        .exceptionally(
                            failure -> {
                              throw explain(Futures.cause(failure));
                            }));
  }

  private CompletableFuture<Boolean> seed(
      Call call, Defaults defaults, List<DefinitionsFile> files) {
    if (requests.localTopology().seeded()) {
      return CompletableFuture.completedFuture(false);
    }
    AtomicBoolean withUser = new AtomicBoolean();
    return requests
        .write(
            "seed_defaults",
            call,
            request -> {
              withUser.set(
                  !defaults.hasStockCredentials() || !ImportPlanner.definesAdministrator(files));
              return command(request.checks(), defaults, withUser.get());
            })
        .thenApply(
            done -> {
              boolean first = done.effect() == Done.Effect.CREATED;
              if (first && withUser.get()) {
                LOG.info("Created the default {}", defaults);
              } else if (first) {
                LOG.warn(
                    "The default {} was not created, since the definitions have an administrator."
                        + " To have both, list it there or set default_user and default_pass",
                    Labels.user(defaults.user()));
              }
              return first;
            });
  }

  private TopologyCommand command(Checks checks, Defaults defaults, boolean withUser) {
    SeedDefaults.Builder seed =
        SeedDefaults.newBuilder()
            .setVhost(
                checks
                    .vhost(
                        new VhostEdit(defaults.vhost(), "Default virtual host", null, null, null))
                    .getVhost());
    if (withUser) {
      PasswordHash password = Passwords.hash(hashing, defaults.password());
      Permission grant =
          new Permission(
              defaults.vhost(),
              defaults.user(),
              defaults.configure(),
              defaults.write(),
              defaults.read());
      seed.setUser(checks.user(defaults.user(), password, defaults.tags()).getUser())
          .setPermission(checks.permission(grant).getPermission());
    }
    return TopologyCommand.newBuilder().setSeedDefaults(seed).build();
  }

  /** What only a running node can mend must not stop it, so that is a reason to try again. */
  private static RuntimeException explain(Throwable failure) {
    if (failure instanceof ImportRefusedException refused) {
      return refused.isOnlySwitchedOff()
          ? new WarrenException(
              ErrorCode.UNAVAILABLE,
              "the definitions to load at boot need a feature that is off; switch it on, or mend them:"
                  + refused.items())
          : new WarrenException(
              refused.code(),
              "the definitions to load at boot are refused; mend or remove these items:"
                  + refused.items());
    }
    // Conflicts are skipped at boot, so this is a denial that is being decided just now.
    if (failure instanceof WarrenException refusal
        && refusal.code() == ErrorCode.PRECONDITION_FAILED) {
      return new WarrenException(ErrorCode.UNAVAILABLE, refusal.getMessage());
    }
    return new CompletionException(failure);
  }

  private static void log(ImportReport report) {
    LOG.info("Loaded the definitions: {}", report.total());
    report.conflicts().forEach(note -> LOG.warn("Kept what exists, against {}", note));
    report.skipped().forEach(note -> LOG.warn("Skipped {}", note));
    report.warnings().forEach(warning -> LOG.warn("In the definitions: {}", warning));
  }
}
