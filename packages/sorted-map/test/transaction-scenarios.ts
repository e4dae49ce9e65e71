import { fullRoot, oneLeaf, scenario, sparse, tens, threeLevels, twoLeaves } from './scenarios.ts';

const tx = (...steps) => ['transaction', ...steps];
const transfer = (from, to) => tx(['add', from, -1], ['add', to, 1]);
const sets = (...keys) => keys.map((key) => ['set', key, 1]);
const deletes = (...keys) => keys.map((key) => ['delete', key]);
/** Every inner node of `threeLevels` is sealed before the threads start. */
const afterCommit = (...threads) => ({ ...scenario(threeLevels, ...threads), setup: [tx(...sets(10, 100))] });
const large = (options) => ({ ...options, isLarge: true });

// biome-ignore format: a scenario to a line
export const scenarios = {
  'a lost update': scenario(oneLeaf, [tx(['add', 10, 1])], [tx(['add', 10, 2])]),
  'a transfer and an increment': scenario(twoLeaves, [transfer(10, 40)], [['increment', 40, 4]]),
  'a transfer and two gets': scenario(twoLeaves, [transfer(10, 40)], [['get', 10], ['get', 40]]),
  'write skew': scenario(twoLeaves, [tx(['get', 10], ['set', 40, 1])], [tx(['get', 40], ['set', 10, 1])]),
  'an absent key that arrives': scenario(twoLeaves, [tx(['has', 45], ['set', 10, 1])], [['set', 45, 1], ['get', 10]]),
  'a phantom in a range': scenario(twoLeaves, [tx(['range', { gt: 20 }], ['set', 10, 1])], [['set', 45, 1], ['get', 10]]),
  'a phantom before a limit': scenario({ keys: tens(5), deleted: [40] }, [tx(['range', { lte: 45, reverse: true, limit: 1 }], ['set', 10, 1])], [['set', 44, 1], ['get', 10]]),
  'a range that loses its last key': scenario(twoLeaves, [tx(['range', { gt: 20 }], ['set', 10, 1])], [['delete', 40], ['get', 10]]),
  'a torn state': scenario(twoLeaves, [['firstRun', ['get', 10], ['get', 40]]], [['set', 10, 1], ['set', 40, 1]]),
  'a torn range': scenario(twoLeaves, [['firstRun', ['range', {}]]], [transfer(10, 40)]),
  'a root whose address comes back': scenario(oneLeaf, [tx(['set', 10, 2])], [['set', 10, 1], ['set', 20, 1], ['set', 20, 2]]),
  'an empty map that fills and empties': scenario({}, [['firstRun', ['has', 10], ['has', 20]]], [['set', 10, 1], ['set', 20, 1], ['delete', 20], ['delete', 10]]),
  'two first transactions': scenario(large({}), [tx(['has', 5], ...sets(10, 20, 30, 40))], [tx(['has', 10], ['set', 5, 1])]),
  'writes to other keys of its leaves': scenario(twoLeaves, [['once', ['add', 10, 1], ['has', 40], ['range', { limit: 2 }]]], [['set', 30, 1], ['set', 40, 1]]),
  'a transaction that asks for priority': scenario(oneLeaf, [['once', ['add', 10, 1]]], [['set', 20, 1]], [['set', 30, 1]]),
  'a request for priority that was left': scenario({ ...oneLeaf, request: 1024 + 4 }, [tx(['add', 10, 1])], [['set', 20, 1]]),
  'a flood on every level and a write': scenario(large(fullRoot), [tx(...sets(41, 42, 43, 44))], [['set', 80, 1]]),
  'merges on every level and a write': scenario(large(threeLevels), [tx(...deletes(20, 30, 90, 100))], [['set', 60, 1]]),
  'a commit on every level and a split': scenario(threeLevels, [tx(['set', 10, 1], ['set', 100, 1])], [['set', 55, 1]]),
  'a map that empties on every level and a read': scenario(large(sparse), [tx(...deletes(10, 20, 40, 70))], [['ceiling', 30]]),
  'a commit and a read of sealed nodes': afterCommit([tx(['set', 20, 2])], [tx(['get', 40])]),
  'a commit and writes below sealed nodes': afterCommit([tx(['add', 20, 2])], [['set', 20, 5], ['set', 25, 1]]),
  'a pinned reader': scenario({ ...oneLeaf, pinned: true }, [['get', 10], tx(['add', 10, 1]), ['get', 10]], [['set', 10, 1]]),
};

// biome-ignore format: a scenario to a line
export const withLongKeys = {
  'a key of the wrong type in a later state': scenario({ kind: 'long', keys: [10] }, [['firstRun', ['has', 10], ['has', 20]]], [['delete', 10], ['stray']]),
  'a split in a map that fills and empties': { ...scenario(large({ kind: 'zeros' }), [tx(...sets(10, 20, 30, 40))], [['set', 5, 1]], [['delete', 5]]), final: [['range', {}], ['ceiling', 15]] },
};

// biome-ignore format: a scenario to a line
export const inFullMap = {
  refused: scenario(large({ ...twoLeaves, full: true }), [tx(['delete', 20], ...sets(41, 42, 43))], [['get', 20]]),
  deleting: scenario({ ...twoLeaves, full: true }, [tx(['delete', 10], ['add', 40, 0.5])], [['delete', 20]]),
};
