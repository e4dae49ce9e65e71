import { emptyRegion, fillRegion, regionOf } from '../../../test/support/regions.ts';
import { CopyOnWriteArrayList, CopyOnWriteArraySet, CopyOnWriteMap } from '../src/index.ts';
import { EMPTY_WORDS } from '../src/version.ts';

const classes = { list: CopyOnWriteArrayList, set: CopyOnWriteArraySet, map: CopyOnWriteMap };

/** Objects are compared by value, with their properties in any order, and -0 equals 0. */
const canonical = (value) =>
  typeof value === 'object' && value !== null
    ? `{${Object.entries(value)
        .map(([name, item]) => `${name}:${canonical(item)}`)
        .sort()}}`
    : `${typeof value} ${value}`;
const indexIn = (items, value) => items.map(canonical).indexOf(canonical(value));
const without = (items, index) => items.filter((_, i) => i !== index);
const isString = (value) => typeof value === 'string';
const rotate = (items) => [...items.slice(1), ...items.slice(0, 1)];
const memberOf = (value) => (value === 0 ? 0 : value);

function splice(items, index, last, removed, added) {
  const at = index < 0 ? index + items.length : index;
  if (at < 0 || at > last) return { state: items, throws: 'RangeError' };
  return { state: items.toSpliced(at, removed, ...added), result: removed ? items[at] : undefined };
}

function addAll(items, values) {
  return [...items, ...values.filter((value, i) => indexIn(items, value) < 0 && indexIn(values, value) === i)];
}

const read =
  (answer) =>
  (items, ...args) => ({ state: items, result: answer(items, ...args) });
const keyIndex = (entries, key) =>
  indexIn(
    entries.map(([k]) => k),
    key,
  );
const removal = (find) => (items, value) => ({
  state: without(items, find(items, value)),
  result: find(items, value) >= 0,
});
const addition = (items, value) => ({ state: addAll(items, [value]), result: indexIn(items, value) < 0 });

/** Fills the region but for one gap, in which only an empty version fits. */
function fillNearly(handle) {
  const shield = regionOf(handle).enter();
  shield.allocate(EMPTY_WORDS);
  fillRegion(regionOf(handle));
  shield.exit();
}

/** For each operation, the real call and its meaning on a plain array of values or of entries. */
const table = {
  all: [(c) => [...c], read((items) => items)],
  snapshot: [(c) => [...c.snapshot()], read((items) => items)],
  count: [(c) => c.length ?? c.size, read((items) => items.length)],
  clear: [(c) => c.clear(), () => ({ state: [] })],
  rotate: [(c) => c.update((copy) => rotate([...copy])), (items) => ({ state: rotate(items) })],

  at: [(c, i) => c.at(i), read((items, i) => items.at(i))],
  indexOf: [
    (c, v, from) => c.indexOf(v, from),
    read((items, v, from) => items.map(canonical).indexOf(canonical(v), from)),
  ],
  lastIndexOf: [
    (c, v, from) => c.lastIndexOf(v, from),
    read((items, v, from = -1) => items.map(canonical).lastIndexOf(canonical(v), from)),
  ],
  push: [
    (c, ...vs) => c.push(...vs),
    (items, ...vs) => ({ state: [...items, ...vs], result: items.length + vs.length }),
  ],
  setAt: [(c, i, v) => c.set(i, v), (items, i, v) => splice(items, i, items.length - 1, 1, [v])],
  insert: [(c, i, v) => c.insert(i, v), (items, i, v) => splice(items, i, items.length, 0, [v])],
  removeAt: [(c, i) => c.removeAt(i), (items, i) => splice(items, i, items.length - 1, 1, [])],
  remove: [(c, v) => c.remove(v), removal(indexIn)],
  removeStrings: [
    (c) => c.removeIf(isString),
    (items) => ({ state: items.filter((v) => !isString(v)), result: items.filter(isString).length }),
  ],
  addIfAbsent: [(c, v) => c.addIfAbsent(v), addition],
  addAllAbsent: [
    (c, vs) => c.addAllAbsent(vs),
    (items, vs) => ({ state: addAll(items, vs), result: addAll(items, vs).length - items.length }),
  ],

  add: [(c, v) => c.add(v), (items, v) => addition(items, memberOf(v))],
  has: [(c, v) => c.has(v), read((items, v) => indexIn(items, v) >= 0)],
  delete: [(c, v) => c.delete(v), removal(indexIn)],

  put: [(c, k, v) => void c.set(k, v), (entries, k, v) => ({ state: [...new Map(entries).set(k, v)] })],
  get: [(c, k) => c.get(k), read((entries, k) => new Map(entries).get(k))],
  hasKey: [(c, k) => c.has(k), read((entries, k) => new Map(entries).has(k))],
  deleteKey: [(c, k) => c.delete(k), removal(keyIndex)],

  fill: [(c) => fillRegion(regionOf(c.handle)), (items) => ({ state: items })],
  fillNearly: [(c) => fillNearly(c.handle), (items) => ({ state: items })],
  empty: [(c) => emptyRegion(regionOf(c.handle)), (items) => ({ state: items })],
  pushInVain: [(c, v) => c.push(v), (items) => ({ state: items, throws: 'ERR_OUT_OF_MEMORY' })],
};

export default {
  create: ({ kind, maxBytes = 65_536 }) => new classes[kind]({ maxBytes }).handle,
  attach: (handle, { options }) => classes[options.kind].attach(handle),
  operations: Object.fromEntries(Object.entries(table).map(([op, [call]]) => [op, call])),
  model: { initial: () => [], step: (items, { op, args }) => table[op][1](items, ...args) },
  invariant(collection, { dead, recovered, liveBlocks }) {
    collection.stats();
    const versions = liveBlocks().filter(({ words }) => words !== 48);
    // Blocks of 48 words may be hazard records. A dead thread leaks two versions, and those that it had retired.
    if (versions.length > 1 + (recovered ? 0 : 4 * dead.length))
      throw new Error(`${versions.length} versions are left`);
  },
  recover: ({ handle }, owner) => regionOf(handle).recover(owner),
  churn(collection) {
    const isMap = collection instanceof CopyOnWriteMap;
    collection.update((copy) => [...copy, isMap ? ['churn', 1] : 'churn']);
    collection.update((copy) => [...copy].slice(0, -1));
  },
};
