package dev.warren.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import dev.warren.admin.v1.LocateTokenResponse;
import dev.warren.internal.adminapi.Token;
import dev.warren.internal.common.PrivateFiles;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.nio.file.Path;

/** Lets whoever can read a file in the data folder administer the node, from the node's host. */
public final class AdminToken {
  private final Path dataFolder;
  private final Token token = Token.random();

  private AdminToken(Path dataFolder) {
    this.dataFolder = dataFolder;
  }

  /**
   * Writes a new token to {@code admin.token}, with mode 0600. Each start makes its own, so a copy
   * in a backup, or one sent to whatever took a dead node's port, is worthless.
   */
  public static AdminToken create(Path dataFolder) {
    AdminToken created = new AdminToken(dataFolder.toAbsolutePath().normalize());
    try {
      PrivateFiles.replace(
          created.file(), out -> out.write((created.token.reveal() + "\n").getBytes(UTF_8)));
    } catch (IOException e) {
      throw new WarrenException(
          ErrorCode.UNAVAILABLE,
          "cannot write " + UserText.quote(created.file().toString()) + ": " + e,
          e);
    }
    return created;
  }

  public Path file() {
    return dataFolder.resolve(Token.FILE_NAME);
  }

  LocateTokenResponse locate(ByteString challenge, Origin origin) {
    if (!origin.isOwnHost()) {
      throw new WarrenException(ErrorCode.ACCESS_REFUSED, "only the node's own host may ask this");
    }
    if (challenge.size() != Token.CHALLENGE_BYTES) {
      throw Statuses.invalid("the challenge must be " + Token.CHALLENGE_BYTES + " bytes");
    }
    return LocateTokenResponse.newBuilder()
        .setPath(file().toString())
        .setProof(token.proof(challenge, origin.listener()))
        .build();
  }

  Path dataFolder() {
    return dataFolder;
  }

  Token token() {
    return token;
  }
}
