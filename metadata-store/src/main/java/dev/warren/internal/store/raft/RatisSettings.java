package dev.warren.internal.store.raft;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.store.StoreSettings;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.RaftConfigKeys;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.server.RaftServerConfigKeys.LeaderElection;
import org.apache.ratis.server.RaftServerConfigKeys.Log;
import org.apache.ratis.server.RaftServerConfigKeys.Rpc;
import org.apache.ratis.server.RaftServerConfigKeys.ThreadPool;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/** Where Warren departs from Ratis's defaults, and why. */
final class RatisSettings {
  /** A larger entry deposes the leader. Lowering this would make existing logs unreadable. */
  static final int ENTRY_BYTES_MAX = 2 << 20;

  private RatisSettings() {}

  static RaftProperties of(StoreSettings settings, GroupFolder folder) {
    RaftProperties properties = new RaftProperties();
    RaftConfigKeys.Rpc.setType(properties, new LinkRpcType());
    RaftServerConfigKeys.setStorageDir(
        properties, List.of(requireNonNull(folder.root().getParent()).toFile()));
    configureLog(properties, settings);
    configureTimeouts(properties, settings.electionTimeout());
    // Ratis's pools are unbounded by default, and run on one thread if they are capped and cached.
    ThreadPool.setServerCached(properties, false);
    ThreadPool.setServerSize(properties, 2);
    ThreadPool.setClientCached(properties, false);
    ThreadPool.setClientSize(properties, 2);
    return properties;
  }

  private static void configureLog(RaftProperties properties, StoreSettings settings) {
    Log.Appender.setBufferByteLimit(properties, SizeInBytes.valueOf(ENTRY_BYTES_MAX));
    Log.setWriteBufferSize(properties, SizeInBytes.valueOf(ENTRY_BYTES_MAX + 8L));
    Log.Appender.setSnapshotChunkSizeMax(properties, SizeInBytes.valueOf(1 << 20));
    Log.setSegmentSizeMax(properties, SizeInBytes.valueOf(settings.segmentBytes()));
    Log.setPreallocatedSize(
        properties, SizeInBytes.valueOf(Math.min(1 << 20, settings.segmentBytes())));
    Log.setSegmentCacheNumMax(properties, 2);
    // Recording each commit in an entry of its own would double the syncs.
    Log.setLogMetadataEnabled(properties, false);
    // RaftTransport already appends one request at a time.
    Log.setAppendEntriesComposeEnabled(properties, false);
    // Snapshots decides when to save and how far to purge, off the apply thread.
    RaftServerConfigKeys.Snapshot.setAutoTriggerEnabled(properties, false);
    Log.setPurgeGap(properties, 1);
    // Retries are recognised by the replicated RetryTable, not by this cache.
    RaftServerConfigKeys.RetryCache.setExpiryTime(properties, time(Duration.ofSeconds(5)));
  }

  private static void configureTimeouts(RaftProperties properties, Duration election) {
    Rpc.setTimeoutMin(properties, time(election));
    Rpc.setTimeoutMax(properties, time(election.multipliedBy(2)));
    // The pre-vote keeps an impatient newcomer from disturbing a leader.
    Rpc.setFirstElectionTimeoutMin(properties, time(Duration.ofMillis(20)));
    Rpc.setFirstElectionTimeoutMax(properties, time(Duration.ofMillis(150)));
    // A leader that lost its majority may have the only full log, so it must not abstain for long.
    LeaderElection.setLeaderStepDownWaitTime(properties, time(election.multipliedBy(2)));
    RaftServerConfigKeys.setStagingTimeout(properties, time(Duration.ofSeconds(10)));
    // By default a pause of a minute, such as a debugger's, closes the server for good.
    RaftServerConfigKeys.setCloseThreshold(properties, time(Duration.ofDays(3650)));
  }

  private static TimeDuration time(Duration duration) {
    return TimeDuration.valueOf(duration.toMillis(), TimeUnit.MILLISECONDS);
  }
}
