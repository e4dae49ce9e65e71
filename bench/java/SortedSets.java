import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentSkipListSet;

/** ConcurrentSkipListSet, with operands boxed beforehand. */
final class SortedSets implements Workload {
  private static final int HAS = 0, ADD = 1, DELETE = 2, LENGTH = 1 << 16, STEP = 128;

  private final ConcurrentSkipListSet<Integer> set = new ConcurrentSkipListSet<>();
  private final int members, writes;

  SortedSets(Settings settings) {
    members = settings.number("members");
    writes = settings.number("writes");
    for (int value = 2 * members - 2; value >= 0; value -= 2) set.add(value);
  }

  @Override
  public Player player(int thread) {
    SplittableRandom random = new SplittableRandom(thread + 1);
    byte[] kinds = new byte[LENGTH];
    Integer[] operands = new Integer[LENGTH];
    for (int i = 0; i < LENGTH; i++) {
      kinds[i] = (byte) (random.nextInt(100) < writes ? ADD + random.nextInt(2) : HAS);
      operands[i] = random.nextInt(2 * members) | (kinds[i] == HAS ? 0 : 2);
    }
    return new Player() {
      private int position;

      @Override
      int step() {
        int gained = 0;
        for (int i = position, end = i + STEP; i < end; i++) {
          Integer value = operands[i];
          if (kinds[i] == ADD) gained += set.add(value) ? 1 : 0;
          else if (kinds[i] == DELETE) gained -= set.remove(value) ? 1 : 0;
          else {
            int found = set.contains(value) ? 1 : 0;
            if ((value & 2) == 0) Workload.expectEqual("the number found", found, 1 - (value & 1));
          }
        }
        tally += gained;
        position = (position + STEP) % LENGTH;
        return STEP;
      }
    };
  }

  @Override
  public void check(long tally) {
    Workload.expectEqual("the size", set.size(), members + tally);
  }
}
