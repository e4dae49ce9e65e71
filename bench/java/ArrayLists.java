import java.util.Arrays;
import java.util.concurrent.CopyOnWriteArrayList;

/** CopyOnWriteArrayList, with items boxed beforehand. */
abstract class ArrayLists implements Workload {
  final CopyOnWriteArrayList<Object> list = new CopyOnWriteArrayList<>();
  final Object[] items;

  ArrayLists(Settings settings) {
    items = new Object[settings.number("length")];
    Arrays.setAll(items, id -> Data.of(settings.text("value")).value(id, 0));
  }

  @Override
  public void check(long tally) {
    Workload.expectEqual("the length", list.size(), items.length);
  }

  static final class Iterate extends ArrayLists {
    private static final int LAPS = 10;

    Iterate(Settings settings) {
      super(settings);
      list.addAll(Arrays.asList(items));
    }

    @Override
    public Player player(int thread) {
      int expected = items.length * ((String) items[0]).length();
      return new Player() {
        @Override
        int step() {
          for (int lap = 0; lap < LAPS; lap++) {
            int characters = 0;
            for (Object item : list) characters += ((String) item).length();
            Workload.expectEqual("the number of characters", characters, expected);
          }
          return LAPS * items.length;
        }
      };
    }
  }

  static final class Append extends ArrayLists {
    Append(Settings settings) {
      super(settings);
    }

    @Override
    public void reset() {
      list.clear();
    }

    @Override
    public Player player(int thread) {
      return new Player() {
        @Override
        int step() {
          for (Object item : items) list.add(item);
          return items.length;
        }

        @Override
        boolean done(boolean timeIsUp) {
          return true;
        }
      };
    }
  }
}
