package dev.warren.internal.multicast.sim;

/** Runs seeds from the command line: {@code FIRST COUNT}, or {@code SEED} to print every step. */
public final class Simulator {
  private Simulator() {}

  public static void main(String[] args) {
    if (args.length == 1) {
      new Simulation(Long.parseLong(args[0]), Sabotage.NONE, new Tally(), System.out::println)
          .run();
    } else if (args.length == 2) {
      long count = Long.parseLong(args[1]);
      Tally tally = run(Long.parseLong(args[0]), count);
      System.out.println(count + " seeds passed\n" + tally);
    } else {
      throw new IllegalArgumentException("give a first seed and a count, or one seed to replay");
    }
  }

  static Tally run(long first, long count) {
    Tally tally = new Tally();
    for (long seed = first; seed < first + count; seed++) {
      new Simulation(seed, Sabotage.NONE, tally, null).run();
    }
    return tally;
  }
}
