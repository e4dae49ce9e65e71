import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;

/** ArrayBlockingQueue in its faster, unfair mode, through put and take, with items boxed beforehand. */
final class Queues implements Workload {
  private static final int RING = 1024, END = RING;

  private final ArrayBlockingQueue<Object> queue;
  private final Object[] items = new Object[RING + 1];
  private final boolean inOrder;

  Queues(Settings settings) {
    queue = new ArrayBlockingQueue<>(settings.number("capacity"));
    inOrder = settings.number("threads") == 2;
    Arrays.setAll(items, id -> Data.of(settings.text("value")).value(id, 0));
  }

  @Override
  public Player player(int thread) {
    return thread % 2 == 0 ? new Producer() : new Consumer();
  }

  @Override
  public void check(long tally) {
    Workload.expectEqual("the sum of what was put less what was taken", tally, 0);
  }

  private final class Producer extends Player {
    @Override
    int step() throws InterruptedException {
      for (int id = 0; id < RING; id++) queue.put(items[id]);
      tally += RING * (RING + 1) / 2;
      return 0;
    }

    @Override
    void stop() throws InterruptedException {
      queue.put(items[END]);
    }
  }

  private final class Consumer extends Player {
    private boolean ended;

    @Override
    int step() throws InterruptedException {
      int count = 0, sum = 0;
      for (int id; count < RING && (id = Data.idOf(queue.take())) != END; count++) {
        if (inOrder) Workload.expectEqual("the next item", id, count);
        sum += id + 1;
      }
      ended = count < RING;
      tally -= sum;
      return count;
    }

    @Override
    boolean done(boolean timeIsUp) {
      return ended;
    }
  }
}
