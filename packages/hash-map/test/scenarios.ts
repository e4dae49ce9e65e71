/* Under the checker the first table has four slots: the third key makes it grow to two pages, and one key left makes it shrink. */
export const sets = (...keys) => keys.map((key) => ['set', key, key + 0.5]);
export const deletes = (...keys) => keys.map((key) => ['delete', key]);

const SPREAD = [2 ** 28, 2 ** 29, -(2 ** 31), 2 ** 29 - 2 ** 31];

export const scenarios = {
  'two inserts of one key': {
    threads: [
      [
        ['putIfAbsent', 1, 0.5],
        ['get', 1],
      ],
      [['putIfAbsent', 1, 7]],
    ],
  },
  'inserts of two keys': {
    threads: [
      [['set', 1, 1]],
      [
        ['set', 2, 2],
        ['get', 1],
      ],
    ],
  },
  'two increments': { setup: [['set', 1, 1]], threads: [[['increment', 1, 1]], [['increment', 1, 0.5]]] },
  'increments that stay inline': {
    setup: [['set', 1, 1]],
    threads: [
      [
        ['increment', 1, 1],
        ['set', 1, 9],
      ],
      [['increment', 1, 2]],
    ],
  },
  'counts of a new key': {
    threads: [
      [['incrementAll', 1, 1]],
      [
        ['increment', 1, 2],
        ['putIfAbsent', 1, 5],
      ],
    ],
  },
  'counts and a delete': {
    setup: [['set', 1, 1]],
    threads: [
      [
        ['increment', 1, 1],
        ['set', 1, 7],
      ],
      [['getAndDelete', 1]],
    ],
  },
  'counts during growth': {
    setup: [
      ['set', 9, 1],
      ['set', 1, 1],
    ],
    threads: [
      [['incrementAll', 2, 1]],
      [
        ['increment', 1, 1],
        ['get', 2],
      ],
    ],
  },
  'writes to a pair': {
    setup: sets(1),
    threads: [
      [['increment', 1, 1]],
      [
        ['increment', 1, 0.5],
        ['get', 1],
      ],
    ],
  },
  'a second key beside one being written': {
    setup: sets(1),
    threads: [
      sets(2),
      [
        ['getAndSet', 1, 2.5],
        ['getAndDelete', 1],
      ],
    ],
  },
  'a read of an entry whose value is a block': {
    setup: [['set', 1, 1], ...sets(1)],
    threads: [
      [
        ['has', 1],
        ['get', 1],
      ],
      [['set', 1, 2.5], ...deletes(1), ...sets(1)],
    ],
  },
  'a read of a value being replaced': {
    setup: sets(1),
    threads: [
      [['get', 1]],
      [
        ['set', 1, 2.5],
        ['set', 1, 3.5],
      ],
    ],
  },
  'a delete and a new insert': {
    setup: sets(1),
    threads: [
      [
        ['getAndDelete', 1],
        ['putIfAbsent', 1, 2],
      ],
      [
        ['compareAndSet', 1, 1.5, 3.5],
        ['toggle', 1, 4],
      ],
    ],
  },
  'deletes of neighbours': {
    setup: sets(1, 2),
    threads: [
      deletes(1),
      [
        ['delete', 2],
        ['get', 1],
      ],
    ],
  },
  'a write during growth': {
    setup: sets(1, 2),
    threads: [
      sets(3),
      [
        ['getAndSet', 1, 9],
        ['get', 3],
      ],
    ],
  },
  'a blind write during growth': {
    setup: [
      ['set', 1, 1],
      ['set', 2, 2],
    ],
    threads: [[['set', 3, 3]], [['set', 1, 9]]],
  },
  'a delete during growth': { setup: sets(0, 2), threads: [sets(3), deletes(0)] },
  'reads during growth': {
    setup: [
      ['set', 1, 1],
      ['set', 2, 2.5],
    ],
    threads: [
      [...sets(3), ['set', 1, 5], ['set', 2, 6]],
      [
        ['get', 1],
        ['get', 2],
        ['get', 1],
      ],
    ],
  },
  'reads of a table whose room is reused': {
    setup: [
      ['set', 1, 1],
      ['set', 2, 2],
    ],
    threads: [
      [['set', 3, 3], ...deletes(2, 3), ['set', 4, 4.5]],
      [
        ['has', 1],
        ['get', 1],
        ['get', 4],
      ],
    ],
  },
  'two growers': { setup: sets(1, 2), threads: [sets(3), sets(4)] },
  'dropping deleted slots': {
    setup: [...sets(1), ...deletes(1), ...sets(2), ...deletes(2), ...sets(3)],
    threads: [sets(4), [['putIfAbsent', 1, 8]]],
  },
  'inserts during shrinking': {
    setup: [...sets(1, 2, 3), ...deletes(3)],
    threads: [deletes(2), [4, 5, 3, 2].map((key) => ['set', key, key])],
  },
  'a delete of an entry and an overwrite': {
    setup: [['set', 1, 1], ...sets(1)],
    threads: [
      [['getAndDelete', 1]],
      [
        ['getAndSet', 1, 2.5],
        ['get', 1],
      ],
    ],
  },
  'a read of an entry being deleted': {
    setup: [['set', 1, 1], ...sets(1)],
    threads: [deletes(1), [['get', 1]]],
  },
  'a delete among three': { setup: sets(1, 2, 3), threads: [deletes(2), [['getAndSet', 2, 4]]] },
  'an overwrite of a pair during growth': { setup: sets(1, 2), threads: [sets(3), [['getAndSet', 1, 2.5]]] },
  'two shrinkers': { setup: [...sets(1, 2, 3), ...deletes(3)], threads: [deletes(2), deletes(1)] },
  'a batch of reads': {
    setup: sets(1, 2),
    threads: [
      [
        ['getAll', 1, 2],
        ['getEach', 3],
      ],
      [['set', 1, 2.5], ...deletes(2)],
    ],
  },
  'a batch of reads during growth': {
    setup: sets(1, 2),
    threads: [[['getAll', 1, 2]], [...sets(3), ['set', 1, 2.5]]],
  },
  'a batch of reads of a table that is freed': {
    setup: sets(1, 2),
    threads: [[['getAll', 1, 2]], sets(3), [['tidy']]],
  },
  'batches of writes': {
    setup: [
      ['set', 9, 1],
      ['set', 1, 1],
    ],
    threads: [
      [['setAll', 1, 2.5]],
      [
        ['incrementAll', 1, 1],
        ['setEach', 1, 4],
      ],
    ],
  },
  'iteration during writes': {
    setup: [['set', 0, 1], ...sets(0, 1)],
    threads: [[['entries']], [['set', 0, 2.5], ...deletes(1)]],
  },
  'keys and values': { setup: [['set', 1, 1], ...sets(2)], threads: [[['keys'], ['values']], [['set', 2, 3]]] },
  'reads of pairs of bytes': {
    options: { valueBytes: 8 },
    setup: sets(1),
    threads: [
      [
        ['get', 1],
        ['has', 1],
        ['get', 2],
      ],
      [['set', 1, 2.5]],
    ],
  },
  'reads of a key beside a pair': { setup: sets(1), threads: [[['get', 2]], sets(2)] },
  // The hashes of int32 keys are the keys, so these lie in the two ranges of a table of eight slots.
  'iteration in place during growth': {
    setup: SPREAD.map((key) => ['set', key, 1]),
    threads: [
      [['entries']],
      [
        ['set', 3, 3],
        ['set', 4, 4],
      ],
    ],
  },
  'iteration in place during writes': {
    setup: SPREAD.map((key) => ['set', key, 1]),
    threads: [[['entries']], [['set', SPREAD[0], 0.5], ...deletes(SPREAD[3])]],
  },
  'iteration in place by a thread that has pinned the old table': {
    setup: sets(1, 2),
    threads: [[['entries']], sets(3, 2 ** 30)],
  },
  'iteration during growth': {
    setup: sets(1, 2),
    threads: [
      [['entries'], ['size']],
      [...sets(3), ...deletes(2)],
    ],
  },
};

export const threeThreads = { setup: sets(1), threads: [[['set', 1, 2]], deletes(1), [['get', 1]]] };

export const tables = {
  'int32 keys': { options: { direct: true }, tuning: { hashMask: 0 } },
  entries: { options: { direct: false } },
  'pinned int32 keys': { options: { direct: true, pinned: true }, tuning: { hashMask: 0 } },
  'pinned entries': { options: { direct: false, pinned: true } },
  'pinned equal hashes': { options: { direct: false, pinned: true }, tuning: { hashMask: 0 } },
  'equal hashes': { options: { direct: false }, tuning: { hashMask: 0 } },
};

/** A scenario on a kind of table, ending with a look at every key. */
export const on = (table, scenario) => ({
  ...scenario,
  ...tables[table],
  options: { ...tables[table].options, ...scenario.options },
  // The first call of a thread takes its pin, and only later ones use it.
  threads: scenario.threads.map((calls) => (tables[table].options.pinned ? [['has', 7], ...calls] : calls)),
  final: [0, 1, 2, 3, 4, 5, 6, 8].map((key) => ['get', key]),
});
