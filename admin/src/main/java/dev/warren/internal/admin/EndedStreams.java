package dev.warren.internal.admin;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Stream;

/**
 * Resets the HTTP/2 streams of calls that were answered before their requests had arrived, as RFC
 * 9113 allows. gRPC neither reads the rest of such a request nor tells its client to stop, so each
 * would count against its connection's calls for ever.
 */
final class EndedStreams {
  private EndedStreams() {}

  /** On the connection's thread. */
  @SuppressWarnings("FutureReturnValueIgnored") // A reset that fails closes the connection.
  static void reset(Channel connection) {
    ChannelHandlerContext context = connection.pipeline().context(Http2ConnectionHandler.class);
    if (context == null) {
      return; // It is still shaking hands, or has closed.
    }
    var handler = (Http2ConnectionHandler) context.handler();
    try {
      handler
          .connection()
          .forEachActiveStream(
              stream -> {
                if (stream.state() == Http2Stream.State.HALF_CLOSED_LOCAL) {
                  handler.resetStream(
                      context, stream.id(), Http2Error.NO_ERROR.code(), context.newPromise());
                }
                return true;
              });
    } catch (Http2Exception failure) {
      handler.onError(context, true, failure);
    }
    handler.flush(context);
  }
}
