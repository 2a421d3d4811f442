package dev.warren.internal.cli.command;

import dev.warren.internal.common.Futures;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;

/** The process's standard output. Unlike System.out, it reports a closed pipe or a full disk. */
public final class StandardOutput extends FileOutputStream {
  private boolean brokenPipe;

  public StandardOutput() {
    super(FileDescriptor.out);
  }

  boolean isBrokenPipe() {
    return brokenPipe;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    try {
      super.write(bytes, offset, length);
    } catch (IOException e) {
      brokenPipe = Futures.describe(e).contains("Broken pipe");
      throw e;
    }
  }
}
