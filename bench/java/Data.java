/** The keys and values of workloads/data.ts. Every call makes a new object. */
enum Data {
  INT32, FLOAT64, STRING, LONG_STRING, OBJECT;

  static final int VERSIONS = 8;
  private static final String LONG_PREFIX = ("https://example.com/" + "catalogue/items/".repeat(5)).substring(0, 92);

  record Row(int id, double score, String name) {}

  static Data of(String kind) {
    return valueOf(kind.toUpperCase(java.util.Locale.ROOT).replace('-', '_'));
  }

  Object key(int id) {
    int bits = (id ^ (id >>> 16)) * 0x85ebca6b;
    bits = (bits ^ (bits >>> 13)) * 0xc2b2ae35;
    bits ^= bits >>> 16;
    if (this == INT32) return bits;
    StringBuilder key = new StringBuilder(this == STRING ? "entry:" : LONG_PREFIX);
    for (int digit = 0; digit < 8; digit++) key.append(Character.forDigit((bits >>> (4 * digit)) & 15, 16));
    return key.toString();
  }

  Object value(int id, int version) {
    return switch (this) {
      case INT32 -> Integer.valueOf(id * VERSIONS + version);
      case FLOAT64 -> Double.valueOf(id + (version + 1) / 10.0);
      case STRING, LONG_STRING -> text(id, version);
      case OBJECT -> new Row(id, id + (version + 1) / 10.0, text(id, version));
    };
  }

  static int idOf(Object value) {
    if (value instanceof Integer number) return number >> 3;
    if (value instanceof Double number) return number.intValue();
    if (value instanceof Row row) return row.id;
    if (!(value instanceof String text)) return -1;
    int id = 0;
    for (int digit = 0; digit < 4; digit++) id |= (text.charAt(digit) - '0') << (6 * digit);
    return id;
  }

  private static String text(int id, int version) {
    StringBuilder text = new StringBuilder();
    for (int digit = 0; digit < 4; digit++) text.append((char) ('0' + ((id >>> (6 * digit)) & 63)));
    return text.append(" version ").append(version).append(" of a value").toString();
  }
}
