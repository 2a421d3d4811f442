package dev.warren.internal.testcluster.patch;

import static net.bytebuddy.matcher.ElementMatchers.named;
import static net.bytebuddy.matcher.ElementMatchers.takesArguments;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import net.bytebuddy.asm.Advice;

/** Has the JDK ask {@link FaultyDisk}. Warren and Ratis write all their files through channels. */
final class DiskAdvice {
  private static final String CHANNEL = "sun.nio.ch.FileChannelImpl";

  private DiskAdvice() {}

  static void addTo(Patches patches) {
    patches.advise(CHANNEL, named("write").and(takesArguments(ByteBuffer.class)), Append.class);
    patches.advise(
        CHANNEL,
        named("write").and(takesArguments(ByteBuffer[].class, int.class, int.class)),
        Gather.class);
    patches.advise(
        CHANNEL, named("write").and(takesArguments(ByteBuffer.class, long.class)), WriteAt.class);
    patches.advise(CHANNEL, named("force"), Sync.class);
    patches.advise(File.class.getName(), named("getUsableSpace"), FreeSpace.class);
  }

  interface Append {
    @Advice.OnMethodEnter
    static void enter(
        @Advice.This FileChannel file,
        @Advice.FieldValue("path") String path,
        @Advice.Argument(0) ByteBuffer bytes)
        throws IOException {
      FaultyDisk.beforeAppend(file, path, bytes);
    }
  }

  interface Gather {
    @Advice.OnMethodEnter
    static void enter(
        @Advice.This FileChannel file,
        @Advice.FieldValue("path") String path,
        @Advice.Argument(0) ByteBuffer[] bytes,
        @Advice.Argument(1) int first,
        @Advice.Argument(2) int count)
        throws IOException {
      FaultyDisk.beforeAppend(file, path, Arrays.copyOfRange(bytes, first, first + count));
    }
  }

  interface WriteAt {
    @Advice.OnMethodEnter
    static void enter(
        @Advice.This FileChannel file,
        @Advice.FieldValue("path") String path,
        @Advice.Argument(0) ByteBuffer bytes,
        @Advice.Argument(1) long position)
        throws IOException {
      FaultyDisk.beforeWrite(file, path, position, bytes);
    }
  }

  interface Sync {
    @Advice.OnMethodEnter
    static void enter(@Advice.This FileChannel file, @Advice.FieldValue("path") String path)
        throws IOException {
      FaultyDisk.beforeSync(file, path);
    }
  }

  interface FreeSpace {
    @Advice.OnMethodExit
    static void exit(@Advice.This File file, @Advice.Return(readOnly = false) long bytes) {
      bytes = FaultyDisk.isFull(file.getPath()) ? 0 : bytes;
    }
  }
}
