package dev.warren.internal.benchmarks.harness;

import java.util.List;
import java.util.Locale;

/**
 * A measurement's samples, with the broker's processor time an operation and its resident memory,
 * or 0 where unknown.
 */
public record Result(List<Double> samples, double microsEach, double megabytes) {
  public Result {
    samples = samples.stream().sorted().toList();
  }

  /** Several runs as one. */
  public static Result of(List<Result> runs) {
    return new Result(
        runs.stream().flatMap(run -> run.samples.stream()).toList(),
        runs.stream().mapToDouble(Result::microsEach).average().orElseThrow(),
        runs.stream().mapToDouble(Result::megabytes).max().orElseThrow());
  }

  public double median() {
    return (samples.get(samples.size() / 2) + samples.get((samples.size() - 1) / 2)) / 2;
  }

  /** The median and the range. */
  public String describe(String unit) {
    String median = figure(median()) + unit;
    return samples.size() == 1
        ? median
        : "%s (%s to %s)"
            .formatted(median, figure(samples.get(0)), figure(samples.get(samples.size() - 1)));
  }

  /** With three digits or more. */
  public static String figure(double value) {
    return String.format(
        Locale.ROOT, value >= 100 ? "%,.0f" : value >= 10 ? "%.1f" : "%.2f", value);
  }
}
