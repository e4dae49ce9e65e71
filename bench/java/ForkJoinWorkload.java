import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RecursiveTask;

/** ForkJoinPool under workloads/fork-join.ts, with forks at the same places. */
final class ForkJoinWorkload implements Workload {
  private static final int WORKERS = 2, FORKED_ROWS = 4;

  private static final class Fib extends RecursiveTask<Integer> {
    private final int n;

    Fib(int n) {
      this.n = n;
    }

    @Override
    protected Integer compute() {
      return fib(n);
    }

    private static int fib(int n) {
      if (n < 2) return n;
      Fib left = new Fib(n - 1);
      left.fork();
      return fib(n - 2) + left.join();
    }
  }

  private static final class Queens extends RecursiveTask<Integer> {
    private final int all, columns, left, right, row;

    Queens(int all, int columns, int left, int right, int row) {
      this.all = all;
      this.columns = columns;
      this.left = left;
      this.right = right;
      this.row = row;
    }

    @Override
    protected Integer compute() {
      if (row == FORKED_ROWS) return serial(all, columns, left, right);
      List<Queens> forks = new ArrayList<>();
      for (int free = all & ~(columns | left | right); free != 0; free &= free - 1) {
        int queen = free & -free;
        Queens next = new Queens(all, columns | queen, (left | queen) << 1, (right | queen) >> 1, row + 1);
        next.fork();
        forks.add(next);
      }
      int count = 0;
      for (int i = forks.size() - 1; i >= 0; i--) count += forks.get(i).join();
      return count;
    }

    private static int serial(int all, int columns, int left, int right) {
      if (columns == all) return 1;
      int count = 0;
      for (int free = all & ~(columns | left | right); free != 0; free &= free - 1) {
        int queen = free & -free;
        count += serial(all, columns | queen, (left | queen) << 1, (right | queen) >> 1);
      }
      return count;
    }
  }

  private final ForkJoinPool pool = new ForkJoinPool(WORKERS);
  private final boolean fib;
  private final int n, answer;

  ForkJoinWorkload(Settings settings) {
    fib = settings.text("problem").equals("fib");
    n = settings.number("n");
    answer = settings.number("answer");
  }

  @Override
  public Player player(int thread) {
    return new Player() {
      @Override
      int step() {
        RecursiveTask<Integer> task = fib ? new Fib(n) : new Queens((1 << n) - 1, 0, 0, 0, 0);
        Workload.expectEqual("the answer", pool.invoke(task), answer);
        return 1;
      }
    };
  }
}
