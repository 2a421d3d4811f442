package dev.warren.internal.adminapi;

import io.grpc.Metadata;

/** The headers and trailers that common.proto describes. */
public final class AdminHeaders {
  public static final String BASIC = "Basic ";
  public static final String BEARER = "Bearer ";

  public static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

  public static final Metadata.Key<String> ERROR_CODE =
      Metadata.Key.of("warren-error-code", Metadata.ASCII_STRING_MARSHALLER);

  private AdminHeaders() {}
}
