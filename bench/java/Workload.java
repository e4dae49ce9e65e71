/** The counterpart of Workload and Player in harness/types.ts. Each mirrors the file of its kind in workloads/. */
interface Workload {
  Player player(int thread);

  /** Runs before each pass. */
  default void reset() {}

  /** Runs after each pass, with the sum of the players' tallies. */
  default void check(long tally) {}

  /** Members of a JSON object. */
  default String figures() {
    return "";
  }

  abstract class Player {
    long tally;

    abstract int step() throws InterruptedException;

    boolean done(boolean timeIsUp) {
      return timeIsUp;
    }

    void stop() throws InterruptedException {}
  }

  static void expectEqual(String what, long actual, long expected) {
    if (actual == expected) return;
    System.err.println("wrong answer: " + what + " is " + actual + ", not " + expected);
    System.exit(1);
  }
}
