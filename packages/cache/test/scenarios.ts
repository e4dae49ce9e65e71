const roomy = {};
/** From 16 MiB, threads keep their hazard records from call to call. */
const pinned = { maxBytes: 1 << 24 };
const full = (maxEntries) => ({ maxEntries, forgets: true });
/** Its heap holds about 1,900 bytes of entries. */
const cramped = { maxBytes: 4096, forgets: true };
const colliding = { hashMask: 0 };

/** With these, keys 0 and 1 share a hash, and no others do. */
const zeroAndOne = (options) => ({ options: { ...options, integral: true }, tuning: { hashMask: 7 } });
/** A table of eight slots shrinks to two when its last value goes. */
const shrinksWhenEmpty = { smallestTable: 2, sparseBits: 3 };

const sets = (...keys) => keys.map((key) => ['set', key, key * 10]);
const gets = (...keys) => keys.map((key) => ['get', key]);
const load = (key, value) => [
  ['claim', key],
  ['finish', key, value],
];
const sweeps = (count) => Array.from({ length: count }, () => ['sweep', 1]);
const final = [['entries'], ['size']];

const all = {
  'two inserts of one key': { options: roomy, threads: [[['set', 1, 1]], [['increment', 1]]] },
  'an overwrite under a reader': { options: roomy, setup: sets(1), threads: [gets(1), [['set', 1, 2], ...sets(2)]] },
  'reads in a pinned run': {
    options: { ...pinned, integral: true },
    setup: [...sets(1), ['set', 2, 2, 'expired']],
    threads: [
      [...gets(1, 1, 2), ['has', 1]],
      [
        ['set', 1, 2],
        ['delete', 1],
      ],
    ],
  },
  'a delete against an increment': {
    options: roomy,
    setup: sets(1),
    threads: [[['delete', 1]], [['increment', 1, 'lasting']]],
  },
  'two keys of one hash': {
    options: roomy,
    tuning: colliding,
    setup: sets(1, 2),
    threads: [
      [['get', 1], ['entries']],
      [
        ['delete', 1],
        ['toggle', 1, 5],
      ],
    ],
  },
  'a third key of one hash': {
    options: { forgets: true },
    tuning: colliding,
    setup: [['claim', 1], ...sets(2)],
    threads: [sets(3), sets(4)],
  },
  'a table that grows': { options: roomy, setup: sets(1, 2), threads: [sets(3), [['delete', 1]]] },
  'two inserts into a cache of one': { options: full(1), threads: [sets(1), sets(2)] },
  'two evictions': { options: full(2), setup: sets(1, 2), threads: [sets(3), sets(4)] },
  'an eviction against a use and an overwrite': {
    options: full(2),
    setup: [...sets(1, 2), ...gets(2)],
    threads: [
      sets(3),
      [
        ['get', 1],
        ['set', 1, 11],
      ],
    ],
  },
  'a ghost comes back': {
    options: full(2),
    setup: [...sets(1, 2), ...gets(2), ...sets(3)],
    threads: [sets(1), sets(4)],
  },
  'stale hashes are dropped': {
    options: roomy,
    setup: [...sets(1), ...[2, 2, 2, 2, 2].flatMap((key) => [...sets(key), ['delete', key]]), ...sets(2)],
    threads: [[['delete', 2]], sets(3)],
  },
  'an expired entry is swept and rewritten': {
    options: roomy,
    setup: [
      ['set', 1, 1, 'expired'],
      ['set', 2, 2, 'lasting'],
    ],
    threads: [[['size']], [['increment', 1, 'lasting']]],
  },
  'an entry expires behind the sweep': {
    options: roomy,
    setup: [['set', 1, 1, 'expired']],
    threads: [[['size']], [['set', 2, 2, 'expired']]],
  },
  'two sweeps': {
    options: roomy,
    tuning: colliding,
    setup: [
      ['set', 1, 1, 'expired'],
      ['set', 2, 2, 'lasting'],
    ],
    threads: [[['size']], [['size']]],
  },
  'two loads of one key': { options: roomy, threads: [[['getOrLoad', 1, 1]], [['getOrLoad', 1, 2]]] },
  'a load that gives nothing': {
    options: roomy,
    setup: [['set', 1, 9, 'expired']],
    threads: [[['failToLoad', 1]], [['getOrLoad', 1, 2]]],
  },
  'a set during a load': {
    options: roomy,
    halves: true,
    threads: [
      [
        ['claim', 1],
        ['finish', 1, 1],
      ],
      [['set', 1, 2]],
    ],
  },
  'a delete and a new load during a load': {
    options: roomy,
    halves: true,
    threads: [
      [
        ['claim', 1],
        ['finish', 1, 1],
      ],
      [
        ['delete', 1],
        ['claim', 1],
      ],
    ],
  },
  'a clear during a load': {
    options: roomy,
    halves: true,
    threads: [
      [
        ['claim', 1],
        ['finish', 1, 1],
      ],
      [['clear']],
    ],
  },
  'a clear against an overwrite': {
    options: roomy,
    setup: sets(1),
    threads: [
      [['clear']],
      [
        ['set', 1, 2],
        ['setTooLong', 1],
      ],
    ],
  },
  'two claims of one key': {
    options: roomy,
    threads: [
      [
        ['loadItself', 1],
        ['getCounted', 1],
      ],
      [['getOrLoad', 1, 2]],
    ],
  },
  'iteration meets what expires and goes': {
    options: roomy,
    tuning: colliding,
    setup: [...sets(1), ['set', 2, 2, 'expired']],
    threads: [[['entries']], [['delete', 1]]],
  },
  'an overwrite in a table that grows': { options: roomy, setup: sets(1, 2), threads: [sets(3), [['set', 1, 2]]] },
  'a long value is evicted under its reader': {
    options: cramped,
    setup: [
      ['setLong', 1, 600],
      ['setLong', 2, 600],
    ],
    threads: [gets(1), [['setLong', 3, 600]]],
  },
  'a value in parts': {
    options: cramped,
    setup: [...[1, 2, 3, 4, 5].map((key) => ['setLong', key, 200]), ['delete', 1], ['delete', 3]],
    threads: [
      [['setLong', 6, 560]],
      [
        ['get', 6],
        ['delete', 6],
      ],
    ],
  },
  'a load fails while its slot changes': {
    ...zeroAndOne(roomy),
    halves: true,
    threads: [load(1, undefined), sets(0)],
    final: [['claim', 1], ...final],
  },
  'a load ends in a table that grows': {
    options: roomy,
    halves: true,
    setup: sets(1, 2),
    threads: [load(4, 1), sets(3)],
  },
  'a load takes the slot that an insert wants': {
    ...zeroAndOne(roomy),
    halves: true,
    threads: [[['claim', 2]], sets(3)],
  },
  'a load ends during an eviction': { options: full(1), halves: true, setup: sets(1), threads: [load(2, 1), sets(3)] },
  'a load joins the slot of a victim': {
    ...zeroAndOne({ ...full(1), evictions: 1 }),
    halves: true,
    setup: sets(1),
    threads: [sets(2), [['claim', 0]]],
  },
  'a load joins the slot of an expired entry': {
    ...zeroAndOne(roomy),
    halves: true,
    setup: [['set', 1, 1, 'expired']],
    threads: [[['exactSize']], [['claim', 0]]],
  },
  'an eviction in a table that loads make grow': {
    options: full(2),
    halves: true,
    setup: [...sets(1, 2), ['claim', 3]],
    threads: [sets(4), [['claim', 5]]],
  },
  'an eviction against a sweep': {
    options: full(2),
    setup: [...sets(1), ['set', 2, 2, 'expired']],
    threads: [sets(3), [['size']]],
  },
  'a use while the entry moves to the main queue': {
    options: full(2),
    setup: [...sets(1, 2), ...gets(1)],
    threads: [sets(3), gets(1)],
  },
  'a sweep shrinks the table under a load': {
    options: roomy,
    tuning: shrinksWhenEmpty,
    halves: true,
    setup: [...sets(1, 2, 3), ['delete', 1], ['delete', 2], ['set', 3, 3, 'expired']],
    threads: [[['size']], load(1, 1)],
  },
  // The loads begin just before the delete decides to shrink the table, and become values while it counts.
  'loads that become values while the table shrinks': {
    options: roomy,
    tuning: shrinksWhenEmpty,
    timeouts: 'anytime',
    halves: true,
    setup: [...sets(1, 2, 3), ['delete', 1], ['delete', 2]],
    threads: [
      [['delete', 3]],
      [...[1, 2, 3].map((key) => ['claim', key]), ['pause', 0], ...[1, 2, 3].map((key) => ['finish', key, key])],
    ],
  },
  'a pinned sweep of a table that has been replaced': {
    options: pinned,
    setup: sets(1, 2),
    threads: [
      [...gets(1, 1), ['size']],
      [...sets(3), ['set', 4, 4, 'expired']],
    ],
  },
  'two expiries are noted at once': {
    options: roomy,
    threads: [[['set', 1, 1, 'expired']], [['set', 2, 2, 'lasting']]],
  },
  'a sweep that stalls for several laps': {
    options: roomy,
    setup: [['set', 1, 1, 'lasting'], ...sweeps(1)],
    threads: [[...sweeps(1), ['mayExpire', 1]], sweeps(4)],
  },
  'two sweeps that stall': {
    options: roomy,
    setup: [['set', 1, 1, 'lasting'], ...sweeps(1)],
    threads: [sweeps(1), sweeps(1), [['mayExpire', 1]]],
  },
};

export const scenarios = Object.fromEntries(
  Object.entries(all).map(([name, { halves, ...scenario }]) => [name, { final, maxSteps: 20_000, ...scenario }]),
);

/** Once a loader has stopped, recovery or `loadTime` ends its load, which the model sees as forgetting. */
export function withDeaths(name) {
  const { options, ...scenario } = scenarios[name];
  return { ...scenario, options: { ...options, loadTime: 150, forgets: options.forgets || all[name].halves } };
}

const range = (from, count) => Array.from({ length: count }, (_, i) => from + i);
const longs = (length, keys) => keys.map((key) => ['setLong', key, length]);
const claims = (keys) => keys.map((key) => ['claim', key]);

/** Too long for every schedule: each takes a full cache down one of its rare paths. */
export const crowded = {
  'short values take the place of long ones, and the table must grow': {
    options: { ...cramped, maxBytes: 6144 },
    setup: longs(300, range(1, 14)),
    threads: [[...sets(...range(20, 34)), ...gets(53)], sets(...range(60, 34))],
  },
  'a heavy value is evicted for light ones': {
    options: cramped,
    setup: longs(800, [1]),
    threads: [longs(100, range(10, 12)), [...longs(100, range(30, 12)), ...gets(41)]],
  },
  'the table cannot grow': {
    options: cramped,
    setup: sets(...range(1, 20)),
    threads: [sets(...range(30, 20)), [...sets(...range(60, 20)), ...gets(79)]],
  },
  'values in ever shorter parts': {
    options: cramped,
    setup: [...longs(60, range(1, 14)), ...[1, 3, 5, 7, 9, 11].map((key) => ['delete', key])],
    threads: [[...longs(400, [20]), ...gets(20), ...longs(100, [21, 22]), ['entries']], longs(90, [30, 31, 32])],
  },
  'a value with no room beside its successor': {
    options: cramped,
    threads: [[...longs(1300, [1, 1]), ...gets(1), ...longs(100, [2]), ...longs(1400, [2]), ...gets(2)], [['size']]],
  },
  'loads fill the cache': {
    options: cramped,
    threads: [[...claims(range(1, 45)), ['finish', 45, 1], ...gets(45)], sets(50, 51)],
  },
  'much is deleted and expires': {
    options: roomy,
    setup: [...sets(...range(1, 20)), ...range(30, 20).map((key) => ['set', key, 1, 'lasting'])],
    threads: [
      range(1, 20).map((key) => ['delete', key]),
      [...range(30, 20).map((key) => ['set', key, 1, 'expired']), ['size']],
    ],
  },
  'the main queue goes round': {
    options: full(3),
    threads: [
      [1, 2, 3, 4, 1, 5, 2, 6, 3, 1].flatMap((key) => [...sets(key), ...gets(key, key)]),
      sets(7, 8, 9, 7, 8, 9),
    ],
  },
  'a load that is taken over still stores, and abandoned loads are swept': {
    options: { forgets: true },
    timeouts: 'idle',
    threads: [[['loadSlowly', 1], ['abandonLoad', 2], ['claim', 3], ['set', 4, 4, 'expired'], ['size']]],
  },
  'short values are cut up, and are in the way of the table': {
    options: { ...cramped, maxBytes: 12_288 },
    setup: [
      ...longs(16, range(1, 90)),
      ...longs(200, range(100, 14)),
      ...range(1, 45).map((key) => ['delete', 2 * key]),
    ],
    threads: [[...longs(150, range(200, 14)), ...gets(213), ...sets(...range(300, 70))]],
  },
  'the system refuses memory long before maxBytes': {
    options: { forgets: true },
    systemBytes: 2560,
    threads: [range(1, 40).flatMap((key) => [['setLong', key, key % 9], ...gets(key, key, key, key)])],
  },
  'a pinned run reads short, long and colliding entries': {
    options: pinned,
    tuning: { hashMask: 7 },
    setup: [...sets(1), ['setLong', 2, 9000]],
    threads: [[...gets(1, 1, 1, 1, 1, 2, 2), ['peek', 1], ['has', 1], ...gets(...range(3, 6))]],
  },
  'the main queue is full of stale hashes': {
    options: full(12),
    setup: [...range(1, 12).flatMap((key) => [...sets(key), ...gets(key)]), ...sets(13)],
    threads: [range(2, 11).map((key) => ['delete', key]), gets(12, 13)],
  },
  'the shipped thresholds': {
    options: { ...full(8), maxBytes: 32_768 },
    tuning: { eager: false },
    threads: [
      sets(...range(1, 40)),
      range(1, 10).flatMap((key) => [
        ['set', key, 1, 'expired'],
        ['increment', key + 10],
      ]),
    ],
  },
};
