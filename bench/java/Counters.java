import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;

/** Every thread adds one to the same counter. A JVM runs one contender, so the calls to it are inlined. */
final class Counters implements Workload {
  private static final int STEP = 2000;

  private record Counter(Runnable increment, LongSupplier read) {}

  private record Totals(int count, double sum) {}

  private final Counter counter;

  Counters(Settings settings) {
    counter = switch (settings.text("contender")) {
      case "AtomicInteger" -> {
        AtomicInteger count = new AtomicInteger();
        yield new Counter(count::incrementAndGet, count::get);
      }
      case "AtomicLong" -> {
        AtomicLong count = new AtomicLong();
        yield new Counter(count::incrementAndGet, count::get);
      }
      case "LongAdder" -> {
        LongAdder count = new LongAdder();
        yield new Counter(count::increment, count::sum);
      }
      case "AtomicReference" -> {
        AtomicReference<Totals> totals = new AtomicReference<>(new Totals(0, 0));
        yield new Counter(
            () -> totals.updateAndGet(old -> new Totals(old.count + 1, old.sum + 0.1)), () -> totals.get().count);
      }
      case "ReentrantLock" -> {
        ReentrantLock lock = new ReentrantLock();
        int[] count = {0};
        yield new Counter(() -> {
          lock.lock();
          count[0]++;
          lock.unlock();
        }, () -> count[0]);
      }
      default -> throw new IllegalArgumentException("Java has no counter " + settings.text("contender"));
    };
  }

  @Override
  public Player player(int thread) {
    return new Player() {
      @Override
      int step() {
        Runnable increment = counter.increment;
        for (int i = 0; i < STEP; i++) increment.run();
        tally += STEP;
        return STEP;
      }
    };
  }

  @Override
  public void check(long tally) {
    Workload.expectEqual("the count, modulo 2^32,", (int) counter.read.getAsLong(), (int) tally);
  }
}
