/* Under the checker a node holds three entries, so keys that go in ascending fill the leaves three by three. */
export const tens = (count) => Array.from({ length: count }, (_, i) => 10 * (i + 1));

/** [10 20 30] */
export const oneLeaf = { keys: tens(3) };
/** [10 20 30] [40] */
export const twoLeaves = { keys: tens(4) };
/** [10 20 30] [40 50 60] [70 80 90], under a full root. */
export const fullRoot = { keys: tens(9) };
/** ([10 20 30] [40 50 60]) ([70 80 90] [100]) */
export const threeLevels = { keys: tens(10) };
/** ([10 20] [40]) ([70]): one more delete merges on every level. */
export const sparse = { keys: tens(10), deleted: [100, 90, 80, 60, 50, 30] };

/** Four levels, and every link frozen. */
const frozen = { keys: tens(22), frozen: true };

export const scenario = (options, ...threads) => ({ options, threads, final: [['range', {}]] });

// biome-ignore format: a scenario to a line
export const scenarios = {
  'first inserts': scenario({}, [['set', 1, 0.5], ['pollFirst']], [['putIfAbsent', 1, 1.5], ['first']]),
  'increments': scenario(twoLeaves, [['increment', 40, 1]], [['increment', 40, 2]]),
  'writes to one leaf': scenario(twoLeaves, [['getAndSet', 10, 0.25]], [['getAndDelete', 20], ['get', 10]]),
  'reads of a value being replaced': scenario(twoLeaves, [['get', 20], ['first']], [['set', 20, 0.25], ['set', 10, 0.75]]),
  'a poll and a lesser key': scenario({ keys: tens(4), deleted: [10, 20] }, [['pollFirst'], ['pollFirst']], [['set', 5, 1]]),
  'polls from both ends': scenario({ keys: tens(2) }, [['pollFirst'], ['pollFirst']], [['pollLast']]),
  'two splits of the root leaf': scenario(oneLeaf, [['set', 15, 1]], [['set', 5, 1]]),
  'a split and a write beside it': scenario(twoLeaves, [['set', 15, 1]], [['set', 40, 1], ['get', 30]]),
  'a split of every level and a delete': scenario(fullRoot, [['set', 45, 1]], [['delete', 80]]),
  'a split under a parent and a read': scenario(threeLevels, [['set', 25, 1]], [['get', 30], ['has', 60]]),
  'reads that keep a root which is replaced': scenario({ ...oneLeaf, pinned: true }, [['get', 10], ['get', 30], ['pollLast']], [['set', 30, 0.25], ['set', 5, 1]]),
  'reads that keep the root of a map that empties': scenario({ keys: [10], pinned: true }, [['get', 10], ['first'], ['get', 10]], [['delete', 10], ['set', 10, 0.25]]),
  'a leaf goes while a key arrives': scenario(twoLeaves, [['delete', 40]], [['set', 45, 1]]),
  'a ceiling across a fence': scenario(twoLeaves, [['ceiling', 35]], [['delete', 10], ['set', 36, 1], ['set', 40, 2]]),
  'a floor across a fence': scenario({ keys: tens(5), deleted: [40] }, [['floor', 45]], [['set', 44, 1], ['set', 30, 2]]),
  'a neighbour whose leaf goes': scenario(threeLevels, [['higher', 90]], [['pollLast'], ['set', 105, 1]]),
  'merges on every level and a write': scenario(sparse, [['delete', 20]], [['set', 45, 1]]),
  'merges on every level and a read': scenario(sparse, [['delete', 10]], [['lower', 70]]),
  'merges and a poll': scenario(sparse, [['delete', 20]], [['pollLast']]),
  'a neighbour below frozen links': scenario(frozen, [['higher', 60]], [['set', 70, 1], ['delete', 60]]),
  'a get below frozen links': scenario(frozen, [['get', 70]], [['set', 70, 1], ['set', 80, 1]]),
  'writes below frozen links': scenario(frozen, [['delete', 80]], [['set', 15, 1], ['delete', 220]]),
  'a range over a split': scenario(twoLeaves, [['range', { gt: 10 }]], [['set', 25, 1]]),
  'a range over a map that empties': scenario({ keys: tens(3) }, [['keys']], [['pollLast'], ['pollLast'], ['pollLast']]),
  'a range whose leaf grows past the fence': scenario({ ...threeLevels, deleted: [60, 70, 80, 90] }, [['range', { gt: 40 }]], [['delete', 100], ['set', 75, 1]]),
  'a count over a leaf that is replaced and split': scenario(fullRoot, [['count', { gt: 10, lte: 80 }]], [['set', 50, 1], ['set', 45, 1]]),
  'a deleteRange and a delete of one of its keys': scenario(twoLeaves, [['deleteRange', { gt: 20, lte: 40 }]], [['delete', 30]]),
  'two threads restore the reserve': scenario({ ...twoLeaves, shortage: true }, [['set', 10, 0.25]], [['set', 45, 0.25]]),
  'a split of the root and its removal': scenario(oneLeaf, [['set', 40, 1]], [['pollLast'], ['get', 30]]),
  'a root that goes and a split below it': scenario(twoLeaves, [['delete', 40]], [['set', 15, 1]]),
  'a merge and a split of its sibling': scenario({ keys: tens(8), deleted: [20, 30] }, [['delete', 80]], [['set', 45, 1]]),
  'a merge and inserts into its leaves': scenario({ keys: tens(5), deleted: [20, 30] }, [['delete', 50]], [['set', 15, 1], ['set', 45, 1]]),
  'a reverse range while the root goes': scenario(sparse, [['range', { reverse: true, lte: 40 }]], [['delete', 70]]),
  'a reverse range over merges': scenario(sparse, [['range', { reverse: true, lte: 70 }]], [['delete', 20]]),
};

/** With `nested` keys, a key is as long as its number: [40 50 60] [70] has a stem, which 35 and 5 do not fit. */
const stemmed = { kind: 'nested', keys: [40, 50, 60, 70], deleted: [60] };

// biome-ignore format: a scenario to a line
export const stemScenarios = {
  'a key that shortens a stem, and a delete': scenario(stemmed, [['set', 35, 1]], [['delete', 50], ['get', 40]]),
  'a key that ends a stem, and a search': scenario(stemmed, [['set', 5, 1]], [['ceiling', 30], ['floor', 45]]),
  'a search past a stem whose suffix goes': scenario(stemmed, [['ceiling', 30]], [['delete', 50], ['set', 41, 1]]),
  'a merge whose parent is replaced': scenario({ ...sparse, kind: 'long', frozen: 'first link' }, [['delete', 20]], [['set', 40, 1], ['set', 40, 2]]),
};

// biome-ignore format: a scenario to a line
export const fullScenarios = {
  'polls': scenario({ ...threeLevels, full: true }, [['pollFirst']], [['pollLast']]),
  'deletes below frozen links': scenario({ ...threeLevels, frozen: true, full: true }, [['delete', 20]], [['has', 70]]),
  'deletes that merge': scenario({ ...sparse, full: true }, [['delete', 20]], [['delete', 70]]),
  'deletes and inserts': scenario({ ...twoLeaves, full: true }, [['delete', 20], ['set', 20, 0.5]], [['set', 45, 0.5], ['delete', 10]]),
  'a late end of an earlier shortage': { ...scenario({ ...twoLeaves, full: true }, [['set', 10, 0.25]], [['set', 10, 0.75], ['delete', 20]]), setup: [['set', 10, 0.25], ['delete', 30]] },
};

export const starving = scenario({ ...sparse, full: 'without reserve' }, [['delete', 20]], [['pollLast']]);

/** Two leaves of the shipped size, of which the first is about to look for a sibling to join. */
export const shipped = {
  ...scenario(
    { keys: tens(70), deleted: tens(69).slice(17) },
    [
      ['delete', 10],
      ['set', 15, 1],
    ],
    [['pollLast']],
  ),
  tuning: { eager: false },
};

export const shapes = [{}, oneLeaf, twoLeaves, fullRoot, threeLevels, sparse, frozen, { ...sparse, frozen: true }];

export const on = (kind, { options, ...rest }) => ({ ...rest, options: { ...options, kind } });
