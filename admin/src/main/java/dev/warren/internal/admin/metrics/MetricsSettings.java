package dev.warren.internal.admin.metrics;

import dev.warren.internal.admin.http.ManagementSettings;
import java.util.List;

/**
 * How the metrics are reached.
 *
 * @param path empty, or a path that starts with a slash and does not end with one
 * @param perObject whether the path itself lists each queue
 * @param rabbitVersion the version that clients are told
 */
public record MetricsSettings(
    List<ManagementSettings.Port> ports,
    String path,
    boolean perObject,
    boolean needsLogin,
    String rabbitVersion) {}
