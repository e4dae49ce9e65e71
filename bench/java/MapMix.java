import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;

/**
 * ConcurrentHashMap or ConcurrentSkipListMap under the scripts of workloads/map-script.ts, with keys and values boxed
 * beforehand. String keys are equal to the stored ones, or for the contender "same-keys" the very objects, which
 * skips the comparison.
 */
final class MapMix implements Workload {
  private static final int READ = 0, INSERT = 1, REMOVE = 2, UPDATE = 3;
  private static final int BACKLOG = 64, STEP = 500;

  private final Settings settings;
  private final Data keyKind, valueKind;
  private final int entries, threads, length;
  private final int[] mix;
  private final boolean grows;
  private final Object[] stored;
  private Map<Object, Object> map;

  MapMix(Settings settings) {
    this.settings = settings;
    keyKind = Data.of(settings.text("key"));
    valueKind = Data.of(settings.text("value"));
    entries = settings.number("entries");
    threads = settings.number("threads");
    mix = settings.numbers("mix");
    grows = mix[INSERT] > mix[REMOVE];
    length = Math.min(Math.max((entries + 249) / 250, 100), keyKind == Data.INT32 ? 4000 : 500) * 1000;
    stored = new Object[settings.text("contender").equals("same-keys") ? entries : 0];
    fill();
  }

  private void fill() {
    // A JVM runs one entry, so its calls see one class.
    boolean sorted = settings.text("contender").equals("ConcurrentSkipListMap");
    map = sorted ? new ConcurrentSkipListMap<>() : new ConcurrentHashMap<>();
    for (int id = 0; id < entries; id++) {
      Object key = keyKind.key(id);
      if (id < stored.length) stored[id] = key;
      map.put(key, valueKind.value(id, 0));
    }
    for (int i = 0; mix[INSERT] > 0 && i < threads * BACKLOG; i++) {
      int id = ownId(i / BACKLOG, i % BACKLOG);
      map.put(keyKind.key(id), valueKind.value(id, 0));
    }
  }

  private int ownId(int thread, int index) {
    int ring = length / 100 * mix[INSERT] + (grows ? BACKLOG : 0);
    return entries + thread * ring + index % ring;
  }

  @Override
  public void reset() {
    if (grows) fill();
  }

  @Override
  public void check(long tally) {
    int own = mix[INSERT] == 0 ? 0 : BACKLOG + length / 100 * (mix[INSERT] - mix[REMOVE]);
    Workload.expectEqual("the size", map.size(), entries + threads * own);
  }

  @Override
  public Player player(int thread) {
    return new Script(thread);
  }

  private final class Script extends Player {
    private final byte[] kinds = new byte[length];
    private final int[] ids = new int[length];
    private final Object[] keys = new Object[length];
    private final Object[] written = new Object[2 * length / 100 * (mix[INSERT] + mix[UPDATE])];
    private int position, nextWrite;

    Script(int thread) {
      draw(thread);
      Object[] shared = stored;
      if (keyKind != Data.INT32 && shared.length == 0) shared = new Object[entries];
      for (int i = 0; i < length; i++) {
        boolean isShared = ids[i] < shared.length;
        keys[i] = isShared && shared[ids[i]] != null ? shared[ids[i]] : keyKind.key(ids[i]);
        if (isShared) shared[ids[i]] = keys[i];
        // A string keeps its hash.
        keys[i].hashCode();
      }
      for (int cycle = 0; cycle < 2; cycle++) {
        for (int i = 0, write = 0; i < length; i++) {
          if (kinds[i] == READ || kinds[i] == REMOVE) continue;
          written[cycle * written.length / 2 + write] = valueKind.value(ids[i], (write++ + cycle) % Data.VERSIONS);
        }
      }
    }

    private void draw(int thread) {
      SplittableRandom random = new SplittableRandom(thread + 1);
      double[] zipf = new double[settings.text("zipf").equals("true") ? entries : 0];
      Arrays.setAll(zipf, rank -> Math.pow(rank + 1, -0.99) + (rank == 0 ? 0 : zipf[rank - 1]));
      byte[] block = new byte[100];
      for (int kind = 0, from = 0; kind < 4; from += mix[kind++]) Arrays.fill(block, from, from + mix[kind], (byte) kind);
      for (int i = 0, inserted = BACKLOG, removed = 0; i < length; i++) {
        int other = random.nextInt(i % 100, 100);
        kinds[i] = block[other];
        block[other] = block[i % 100];
        block[i % 100] = kinds[i];
        if (kinds[i] == INSERT) ids[i] = ownId(thread, inserted++);
        else if (kinds[i] == REMOVE) ids[i] = ownId(thread, removed++);
        else if (zipf.length == 0) ids[i] = random.nextInt(entries);
        else {
          int found = Arrays.binarySearch(zipf, random.nextDouble(zipf[entries - 1]));
          ids[i] = found < 0 ? ~found : found;
        }
      }
    }

    @Override
    int step() {
      // In locals, because the map's volatile reads would make the loop read each field again.
      Map<Object, Object> map = MapMix.this.map;
      byte[] kinds = this.kinds;
      int[] ids = this.ids;
      Object[] keys = this.keys;
      int write = nextWrite;
      for (int i = position, end = i + STEP; i < end; i++) {
        if (kinds[i] == READ) Workload.expectEqual("the id in a value", Data.idOf(map.get(keys[i])), ids[i]);
        else if (kinds[i] != REMOVE) map.put(keys[i], written[write++]);
        else if (map.remove(keys[i]) == null) Workload.expectEqual("the number removed", 0, 1);
      }
      position = (position + STEP) % length;
      nextWrite = write == written.length ? 0 : write;
      return STEP;
    }

    @Override
    boolean done(boolean timeIsUp) {
      return grows ? position == 0 : timeIsUp;
    }
  }
}
