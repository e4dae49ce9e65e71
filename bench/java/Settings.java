import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** The case's parameters, with "workload", "contender" and "threads". */
final class Settings {
  private final Map<String, String> values = new HashMap<>();

  Settings(String[] args) {
    for (String arg : args) values.put(arg.substring(0, arg.indexOf('=')), arg.substring(arg.indexOf('=') + 1));
  }

  String text(String name) {
    return values.getOrDefault(name, "");
  }

  int number(String name) {
    return Integer.parseInt(text(name));
  }

  int[] numbers(String name) {
    return Arrays.stream(text(name).split(",")).mapToInt(Integer::parseInt).toArray();
  }
}
