import java.util.Collection;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.function.Supplier;

/** PriorityBlockingQueue or ConcurrentSkipListSet under priorityQueue of workloads/sorted.ts. */
final class PriorityQueueWorkload implements Workload {
  private static final int SCRIPT = 16_384, JOBS_PER_STEP = 256;

  private record Job(double time, int id) implements Comparable<Job> {
    @Override
    public int compareTo(Job other) {
      return time == other.time ? Integer.compare(id, other.id) : time < other.time ? -1 : 1;
    }
  }

  private final Collection<Job> jobs;
  private final Supplier<Job> earliest;
  private final int entries;

  PriorityQueueWorkload(Settings settings) {
    entries = settings.number("entries");
    if (settings.text("contender").equals("PriorityBlockingQueue")) {
      PriorityBlockingQueue<Job> queue = new PriorityBlockingQueue<>();
      jobs = queue;
      earliest = queue::poll;
    } else {
      ConcurrentSkipListSet<Job> set = new ConcurrentSkipListSet<>();
      jobs = set;
      earliest = set::pollFirst;
    }
  }

  @Override
  public Player player(int thread) {
    double[] delays = new SplittableRandom(thread + 1).doubles(SCRIPT).toArray();
    for (int id = 0; thread == 0 && id < entries; id++) jobs.add(new Job(delays[id % SCRIPT], id));
    return new Player() {
      private int position;

      @Override
      int step() {
        for (int i = position; i < position + JOBS_PER_STEP; i++) {
          Job job = earliest.get();
          jobs.add(new Job(job.time + delays[i], job.id));
        }
        position = (position + JOBS_PER_STEP) % SCRIPT;
        return 2 * JOBS_PER_STEP;
      }
    };
  }

  @Override
  public void check(long tally) {
    Workload.expectEqual("the size", jobs.size(), entries);
  }
}
