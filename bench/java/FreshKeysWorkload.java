import java.nio.charset.StandardCharsets;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;

/** The freshKeys of workloads/map-reads.ts: each lookup first makes its key from bytes. */
final class FreshKeysWorkload implements Workload {
  private static final int LOOKUPS = 400_000, KEY_LENGTH = 14, STEP = 500;

  private final ConcurrentHashMap<Object, Object> map = new ConcurrentHashMap<>();
  private final int entries;

  FreshKeysWorkload(Settings settings) {
    entries = settings.number("entries");
    Data valueKind = Data.of(settings.text("value"));
    for (int id = 0; id < entries; id++) map.put(Data.STRING.key(id), valueKind.value(id, 0));
  }

  @Override
  public Player player(int thread) {
    int[] ids = new SplittableRandom(thread + 1).ints(LOOKUPS, 0, entries).toArray();
    StringBuilder keys = new StringBuilder();
    for (int id : ids) keys.append(Data.STRING.key(id));
    byte[] requests = keys.toString().getBytes(StandardCharsets.ISO_8859_1);
    return new Player() {
      private int position;

      @Override
      int step() {
        for (int i = position, end = i + STEP; i < end; i++) {
          String key = new String(requests, i * KEY_LENGTH, KEY_LENGTH, StandardCharsets.ISO_8859_1);
          Workload.expectEqual("the id in a value", Data.idOf(map.get(key)), ids[i]);
        }
        position = (position + STEP) % LOOKUPS;
        return STEP;
      }
    };
  }
}
