import java.util.Arrays;
import java.util.concurrent.ConcurrentLinkedDeque;

/** ConcurrentLinkedDeque, which is the JDK's lock-free stack, with items boxed beforehand. */
final class Stacks implements Workload {
  private static final int BURST = 8, STEP = 1024;

  private final ConcurrentLinkedDeque<Integer> stack = new ConcurrentLinkedDeque<>();

  @Override
  public Player player(int thread) {
    Integer[] items = new Integer[STEP];
    Arrays.setAll(items, i -> thread + i);
    return new Player() {
      @Override
      int step() {
        int sum = 0;
        for (int done = 0; done < STEP; done += 2 * BURST) {
          for (int i = 0; i < BURST; i++) {
            stack.push(items[done + i]);
            sum += thread + done + i;
          }
          for (int i = 0; i < BURST; i++) sum -= stack.pop();
        }
        tally += sum;
        return STEP;
      }
    };
  }

  @Override
  public void check(long tally) {
    Workload.expectEqual("the sum of what was pushed less what was popped", tally, 0);
    Workload.expectEqual("the size", stack.size(), 0);
  }
}
