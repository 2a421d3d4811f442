package dev.warren.internal.auth;

import dev.warren.internal.auth.backend.Backend;

/** A backend that stands before one whose answers come from outside the node. */
abstract class Wrapper implements Backend {
  final Backend backend;

  Wrapper(Backend backend) {
    this.backend = backend;
  }

  @Override
  public final String name() {
    return backend.name();
  }

  @Override
  public final boolean needsPassword() {
    return backend.needsPassword();
  }

  @Override
  public final boolean seesPassword() {
    return backend.seesPassword();
  }

  @Override
  public final void close() {
    backend.close();
  }
}
