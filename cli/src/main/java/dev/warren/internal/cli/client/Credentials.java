package dev.warren.internal.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.LocateTokenRequest;
import dev.warren.admin.v1.LocateTokenResponse;
import dev.warren.admin.v1.NodeServiceGrpc;
import dev.warren.internal.adminapi.AdminHeaders;
import dev.warren.internal.adminapi.Token;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.common.UserText;
import dev.warren.internal.tls.TlsSettings;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides who the caller is: options first, then the environment, a certificate, a local node's
 * token, guest.
 */
final class Credentials {
  private static final String GUEST = "guest";

  /** Why the token file that a local node named was of no use. */
  private record PassedOver(String fault, String remedy, boolean isDamage) {}

  private final SharedOptions options;
  private final Terminal terminal;
  private @Nullable PassedOver passedOver;

  Credentials(SharedOptions options, Terminal terminal) {
    this.options = options;
    this.terminal = terminal;
  }

  /** The value of the authorization header; null to log in by a certificate. */
  @Nullable String authorization(Transport transport) {
    boolean namesUser = options.username != null || options.password != null;
    if (options.tokenFile != null && namesUser) {
      throw new CliException(
          ExitCode.USAGE, "--token-file cannot be combined with --username or --password");
    }
    String tokenFile = orElse(options.tokenFile, "WARREN_TOKEN_FILE");
    if (tokenFile != null && !namesUser) {
      return AdminHeaders.BEARER + named(tokenFile, transport.address()).reveal();
    }
    String username = orElse(options.username, "WARREN_USERNAME");
    String password = orElse(options.password, "WARREN_PASSWORD");
    TlsSettings tls = options.tls(terminal);
    if (username == null && password == null && tls != null && tls.certificate() != null) {
      return null;
    }
    if (username == null && password == null && isOwnHost(transport.address())) {
      Optional<Token> token = discover(transport);
      if (token.isPresent()) {
        return AdminHeaders.BEARER + token.get().reveal();
      }
    }
    String user = username == null ? GUEST : username;
    String pair = user + ":" + (password != null ? password : defaultPassword(user));
    return AdminHeaders.BASIC + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
  }

  private @Nullable String orElse(@Nullable String option, String variable) {
    return option != null ? option : terminal.env(variable);
  }

  private String defaultPassword(String user) {
    if (user.equals(GUEST)) {
      return GUEST;
    }
    return terminal
        .promptForSecret("Password for " + UserText.quote(user))
        .orElseThrow(
            () ->
                new CliException(
                    ExitCode.USAGE, "a username needs a password: --password or WARREN_PASSWORD"));
  }

  private static Token named(String file, InetSocketAddress node) {
    if (!isOwnHost(node)) {
      throw new CliException(
          ExitCode.USAGE,
          "a token file works only on its node's own host",
          "For another host, use --username and --password.");
    }
    try (InputStream in = Files.newInputStream(UserFiles.path(file))) {
      return Token.read(in)
          .orElseThrow(
              () ->
                  new CliException(
                      ExitCode.BAD_DATA, UserText.quote(file) + " is not a node's token file"));
    } catch (IOException e) {
      throw UserFiles.cannotRead(file, e);
    }
  }

  /**
   * The token of the node that answers, if this user may read it and the node proves it its own.
   */
  private Optional<Token> discover(Transport transport) {
    byte[] random = new byte[Token.CHALLENGE_BYTES];
    new SecureRandom().nextBytes(random);
    ByteString challenge = ByteString.copyFrom(random);
    LocateTokenResponse located;
    try {
      located =
          NodeServiceGrpc.newBlockingStub(transport.channel(null))
              .locateToken(LocateTokenRequest.newBuilder().setChallenge(challenge).build());
    } catch (StatusRuntimeException e) {
      // A forwarded port, as of a container, looks local only from this end.
      if (e.getStatus().getCode() == Status.Code.PERMISSION_DENIED) {
        return Optional.empty();
      }
      throw e;
    }
    return readProven(
        located.getPath(),
        token -> token.proof(challenge, transport.address()).equals(located.getProof()));
  }

  private Optional<Token> readProven(String path, Predicate<Token> isProven) {
    String subject = "the node's token file " + UserText.quote(path);
    try {
      Path file = UserFiles.path(path);
      if (!file.endsWith(Token.FILE_NAME)) {
        return Optional.empty();
      }
      Optional<Token> token = readIfRegular(file).filter(isProven);
      if (token.isEmpty()) {
        passedOver =
            new PassedOver(
                subject + " is damaged or was replaced",
                "restart the node, which writes a new one",
                true);
      }
      return token;
    } catch (IOException e) {
      passedOver =
          new PassedOver(
              subject + " cannot be read (" + UserFiles.reason(e) + ")",
              e instanceof AccessDeniedException
                  ? "run this as the node's user"
                  : "run this beside the node as its user; a restart writes the file anew",
              false);
      return Optional.empty();
    }
  }

  private static Optional<Token> readIfRegular(Path file) throws IOException {
    // Even opening a device or a pipe can block, or have an effect.
    if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
      return Optional.empty();
    }
    try (InputStream in = Files.newInputStream(file)) {
      return Token.read(in);
    }
  }

  /** For a refusal of guest: why the local node's token was not used instead, if there is one. */
  Optional<String> hintOnRefusal() {
    return Optional.ofNullable(passedOver)
        .map(
            why ->
                "Tried guest, since "
                    + why.fault()
                    + ". Give --username and --password, or "
                    + why.remedy()
                    + ".");
  }

  /** A file that other users cannot read is as it should be, so only damage is worth a warning. */
  Optional<String> warning() {
    return Optional.ofNullable(passedOver)
        .filter(PassedOver::isDamage)
        .map(why -> "logged in as guest, since " + why.fault() + "; " + why.remedy());
  }

  private static boolean isOwnHost(InetSocketAddress node) {
    InetAddress host = node.getAddress();
    try {
      return host.isLoopbackAddress()
          || host.isAnyLocalAddress()
          || NetworkInterface.getByInetAddress(host) != null;
    } catch (SocketException e) {
      return false;
    }
  }
}
