import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * Runs one entry, described by name=value arguments. Reads the length of each pass in milliseconds as a line, and
 * answers with a line of JSON. A failure is one line on standard error, and ends the process.
 */
public final class Main {
  private record Lap(long operations, long start, long end) {}

  public static void main(String[] args) throws Exception {
    Settings settings = new Settings(args);
    Workload workload = switch (settings.text("workload")) {
      case "map" -> new MapMix(settings);
      case "growth" -> new Growth(settings);
      case "queue" -> new Queues(settings);
      case "stack" -> new Stacks();
      case "sorted-set" -> new SortedSets(settings);
      case "counter" -> new Counters(settings);
      case "iterate" -> new ArrayLists.Iterate(settings);
      case "append" -> new ArrayLists.Append(settings);
      default -> byName(settings);
    };
    List<Workload.Player> players = new ArrayList<>();
    for (int thread = 0; thread < settings.number("threads"); thread++) players.add(workload.player(thread));
    // Packs what was built into the old generation, as a long-running program would have it.
    System.gc();
    System.out.println("{}");

    ExecutorService pool = Executors.newFixedThreadPool(players.size());
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; ) {
      System.out.println(pass(workload, players, pool, (long) (Double.parseDouble(line) * 1e6)));
    }
    pool.shutdown();
  }

  /** Any other workload, such as "sorted-map", is the class SortedMapWorkload, made from the settings. */
  private static Workload byName(Settings settings) throws ReflectiveOperationException {
    StringBuilder name = new StringBuilder();
    for (String word : settings.text("workload").split("-")) {
      name.append(Character.toUpperCase(word.charAt(0))).append(word.substring(1));
    }
    return (Workload) Class.forName(name + "Workload").getDeclaredConstructor(Settings.class).newInstance(settings);
  }

  private static String pass(Workload workload, List<Workload.Player> players, ExecutorService pool, long nanos)
      throws Exception {
    workload.reset();
    CyclicBarrier barrier = new CyclicBarrier(players.size());
    List<Callable<Lap>> tasks = new ArrayList<>();
    for (Workload.Player player : players) tasks.add(() -> play(player, barrier, nanos));
    long operations = 0;
    long start = Long.MAX_VALUE;
    long end = Long.MIN_VALUE;
    for (Future<Lap> future : pool.invokeAll(tasks)) {
      Lap lap = future.get();
      operations += lap.operations;
      start = Math.min(start, lap.start);
      end = Math.max(end, lap.end);
    }
    workload.check(players.stream().mapToLong(player -> player.tally).sum());
    return "{\"operations\":" + operations + ",\"seconds\":" + (end - start) / 1e9
        + ",\"figures\":{" + workload.figures() + "}}";
  }

  private static Lap play(Workload.Player player, CyclicBarrier barrier, long nanos) throws Exception {
    barrier.await();
    long start = System.nanoTime();
    long operations = 0;
    do operations += player.step();
    while (!player.done(System.nanoTime() - start >= nanos));
    player.stop();
    return new Lap(operations, start, System.nanoTime());
  }
}
