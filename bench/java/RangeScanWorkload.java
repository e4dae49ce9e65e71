import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentSkipListMap;

/** ConcurrentSkipListMap under rangeScan of workloads/sorted.ts. */
final class RangeScanWorkload implements Workload {
  private static final int SCRIPT = 16_384, SCANS_PER_STEP = 16;

  private final ConcurrentSkipListMap<Object, Object> map = new ConcurrentSkipListMap<>();
  private final Data keyKind;
  private final int length;
  /** In the order of their keys. */
  private final int[] ids;

  RangeScanWorkload(Settings settings) {
    keyKind = Data.of(settings.text("key"));
    length = settings.number("length");
    Data valueKind = Data.of(settings.text("value"));
    for (int id = 0; id < settings.number("entries"); id++) map.put(keyKind.key(id), valueKind.value(id, 0));
    ids = map.values().stream().mapToInt(Data::idOf).toArray();
  }

  @Override
  public Player player(int thread) {
    int[] ranks = new SplittableRandom(thread + 1).ints(SCRIPT, 0, ids.length - length).toArray();
    Object[] starts = Arrays.stream(ranks).mapToObj(rank -> keyKind.key(ids[rank])).toArray();
    return new Player() {
      private int position;

      @Override
      int step() {
        for (int i = position; i < position + SCANS_PER_STEP; i++) {
          int rank = ranks[i];
          for (Map.Entry<Object, Object> entry : map.tailMap(starts[i]).entrySet()) {
            Workload.expectEqual("the id in a value", Data.idOf(entry.getValue()), ids[rank++]);
            if (rank == ranks[i] + length) break;
          }
          Workload.expectEqual("the length of a range", rank - ranks[i], length);
        }
        position = (position + SCANS_PER_STEP) % SCRIPT;
        return SCANS_PER_STEP * length;
      }
    };
  }
}
