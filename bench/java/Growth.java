import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.util.Arrays;
import java.util.concurrent.ConcurrentHashMap;

/** Fills a ConcurrentHashMap and times every insert. Its memory is what the heap gained, the boxes included. */
final class Growth implements Workload {
  private static final int STEP = 1000, BIN_NANOS = 50, BINS = 100_000;

  private final Data keyKind, valueKind;
  private final int entries;
  private final Filler[] fillers;
  private ConcurrentHashMap<Object, Object> map;
  private long heapBefore;

  Growth(Settings settings) {
    keyKind = Data.of(settings.text("key"));
    valueKind = Data.of(settings.text("value"));
    entries = settings.number("entries");
    fillers = new Filler[settings.number("threads")];
    // The first call loads classes, which would count as the map's.
    heapInUse();
  }

  private static long heapInUse() {
    System.gc();
    // As the collection left it: the current usage counts each thread's whole allocation buffer.
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }

  @Override
  public Player player(int thread) {
    return fillers[thread] = new Filler();
  }

  @Override
  public void reset() {
    map = new ConcurrentHashMap<>();
    heapBefore = heapInUse();
    for (int thread = 0; thread < fillers.length; thread++) fillers[thread].prepare(thread);
    System.gc();
  }

  @Override
  public void check(long tally) {
    Workload.expectEqual("the size", map.size(), entries);
    for (int id = 0; id < entries; id += (entries + 999) / 1000) {
      Workload.expectEqual("the id in a value", Data.idOf(map.get(keyKind.key(id))), id);
    }
  }

  @Override
  public String figures() {
    long p999 = 0, worst = 0;
    for (Filler filler : fillers) {
      p999 = Math.max(p999, filler.percentile(0.999));
      worst = Math.max(worst, filler.worst);
      filler.keys = filler.values = null;
    }
    return "\"bytesPerEntry\":" + (double) (heapInUse() - heapBefore) / entries
        + ",\"p999Micros\":" + p999 / 1e3 + ",\"worstMicros\":" + worst / 1e3;
  }

  private final class Filler extends Player {
    final int[] bins = new int[BINS];
    Object[] keys, values;
    int position;
    long worst;

    void prepare(int thread) {
      int count = (entries - thread + fillers.length - 1) / fillers.length;
      Arrays.setAll(keys = new Object[count], i -> keyKind.key(thread + i * fillers.length));
      Arrays.setAll(values = new Object[count], i -> valueKind.value(thread + i * fillers.length, 0));
      Arrays.fill(bins, 0);
      worst = position = 0;
    }

    @Override
    int step() {
      int start = position, end = Math.min(start + STEP, keys.length);
      long before = System.nanoTime();
      for (int i = start; i < end; i++) {
        map.put(keys[i], values[i]);
        long after = System.nanoTime();
        bins[(int) Math.min(BINS - 1, (after - before) / BIN_NANOS)]++;
        if (after - before > worst) worst = after - before;
        before = after;
      }
      position = end;
      return end - start;
    }

    @Override
    boolean done(boolean timeIsUp) {
      return position == keys.length;
    }

    long percentile(double fraction) {
      long missing = (long) Math.ceil(position * fraction);
      for (int bin = 0; bin < BINS - 1; bin++) if ((missing -= bins[bin]) <= 0) return (bin + 1L) * BIN_NANOS;
      return worst;
    }
  }
}
