package dev.warren.internal.link;

import dev.warren.internal.common.Futures;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import java.nio.file.Path;
import javax.net.ssl.SSLException;

/**
 * Mutual TLS 1.3. A peer is trusted because the cluster's authority signed its certificate; host
 * names are not checked, since nodes change address and are dialled through translators.
 */
public final class LinkTls {
  private static final String PROTOCOL = "TLSv1.3";

  private final SslContext listening;
  private final SslContext dialling;

  /** Reads three PEM files. The key is unencrypted PKCS #8. */
  public LinkTls(Path authority, Path certificate, Path key) {
    try {
      listening =
          SslContextBuilder.forServer(certificate.toFile(), key.toFile())
              .trustManager(authority.toFile())
              .clientAuth(ClientAuth.REQUIRE)
              .protocols(PROTOCOL)
              .build();
      dialling =
          SslContextBuilder.forClient()
              .keyManager(certificate.toFile(), key.toFile())
              .trustManager(authority.toFile())
              .endpointIdentificationAlgorithm(null)
              .protocols(PROTOCOL)
              .build();
    } catch (SSLException | IllegalArgumentException e) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "cannot set up cluster TLS, which needs PEM certificates and an unencrypted PKCS #8 key: "
              + Futures.describe(e),
          e);
    }
  }

  SslHandler newHandler(boolean dialler, ByteBufAllocator allocator) {
    return (dialler ? dialling : listening).newHandler(allocator);
  }
}
