import { deepEqual, equal, ok } from 'node:assert/strict';
import type { Subject } from '@latchless/checker';
import { codecs, openHandle, Region } from '@latchless/core';
import { blocksOf, ELECTED, NEXT, TABLE, Table, TICKET } from '../../table/test/insides.ts';
import { ConcurrentHashMap } from '../src/index.ts';

type Entries = Record<string, number | undefined>;

const SLOT_WORDS = 48;

/** Each gives the result and the key's next value. */
const rules = {
  get: (old) => [old, old],
  has: (old) => [old !== undefined, old],
  set: (_, value) => [undefined, value],
  delete: (old) => [old !== undefined, undefined],
  getAndSet: (old, value) => [old, value],
  getAndDelete: (old) => [old, undefined],
  putIfAbsent: (old, value) => [old, old ?? value],
  computeIfAbsent: (old, value) => [old ?? value, old ?? value],
  replace: (old, value) => [old, old === undefined ? old : value],
  compareAndSet: (old, expected, value) => [old === expected, old === expected ? value : old],
  compareAndDelete: (old, expected) => [old === expected, old === expected ? undefined : old],
  increment: (old, delta) => [(old ?? 0) + delta, (old ?? 0) + delta],
  raise: (old, delta) => [undefined, (old ?? 0) + delta],
  toggle: (old, value) => (old === undefined ? [value, value] : []),
};

/** No key twice, and every key that no concurrent call names exactly as it is. */
function isWeakView(seen, entries: Entries, overlapping) {
  const touched = new Set(overlapping.map(({ args }) => String(args[0])));
  const stable = (pairs) => JSON.stringify(pairs.filter(([key]) => !touched.has(key)).sort());
  const pairs = seen.map(([key, value]) => [String(key), value]);
  return new Map(pairs).size === pairs.length && stable(pairs) === stable(Object.entries(entries));
}

const views = {
  tidy: (seen) => seen === undefined,
  leave: (seen) => seen === undefined,
  countedInTicket: (count, entries) => count >= Object.keys(entries).length,
  entries: isWeakView,
  keys: (seen, entries, overlapping) =>
    isWeakView(
      seen.map((key) => [key, entries[key]]),
      entries,
      overlapping,
    ),
  values: (seen, entries, overlapping) =>
    Object.keys(entries).every(
      (key) => seen.includes(entries[key]) || overlapping.some(({ args }) => `${args[0]}` === key),
    ) && views.size(seen.length, entries, overlapping),
  size: (size, entries, overlapping) => size >= 0 && Math.abs(size - Object.keys(entries).length) <= overlapping.length,
};

interface Options {
  /** The kind of table. */
  direct: boolean;
  /** The region is large enough for each thread to keep its shield from call to call. */
  pinned?: boolean;
  /** A write may find the map full. */
  tight?: boolean;
  maxBytes?: number;
  /** Keys or values are stored as this many bytes, and not as numbers. */
  keyBytes?: number;
  valueBytes?: number;
  /** Runs of words, as `[start, end]`, that are taken by blocks which nobody will free. */
  obstacles?: [number, number][];
}

const numbersIn = (bytes?: number) =>
  bytes === undefined
    ? codecs.float64
    : codecs.custom<number>({
        name: 'halves',
        encode: (n) => new Uint8Array(bytes).fill(2 * n),
        decode: (stored) => stored.at(-1) / 2,
      });

const regionOf = ({ handle }) => new Region(openHandle('ConcurrentHashMap', handle).memory);

/** A batch is atomic for each key only. So each is checked for one key, beside `ANCHOR`, which no call looks at. */
const ANCHOR = 9;
const batches = {
  getAll: ['get', (target, key, other = ANCHOR) => target.getAll([other, key])[1]],
  setAll: [
    'set',
    (target, key, value) =>
      void target.setAll([
        [ANCHOR, 1],
        [key, value],
      ]),
  ],
  incrementAll: ['raise', (target, key, delta) => target.incrementAll([ANCHOR, key], delta)],
  setLast: ['set', (target, key, value) => void target.setAll([...Array(64).fill([ANCHOR, 1]), [key, value]])],
  getEach: ['get', (target, key) => target.getAll(new Set([key]))[0]],
  setEach: ['set', (target, key, value) => void target.setAll(new Map([[key, value]]))],
} as const;

/** Keys are small integers and values numbers; fractions need a block. */
const map: Subject<unknown, ConcurrentHashMap<number, number>, { entries: Entries; tight?: boolean }, Options> = {
  create({ direct, pinned, keyBytes, valueBytes, maxBytes = pinned ? 1 << 24 : 65_536, obstacles = [] }) {
    const created = new ConcurrentHashMap({
      key: direct ? codecs.int32 : numbersIn(keyBytes),
      value: numbersIn(valueBytes),
      maxBytes,
    });
    const { heap } = regionOf(created);
    for (const [start, end] of obstacles) ok(heap.claim(0, start, end, end - start), 'the room is taken');
    return created.handle;
  },
  attach: (handle, { options: { direct, keyBytes, valueBytes } }) =>
    ConcurrentHashMap.attach(handle, {
      key: direct ? codecs.int32 : numbersIn(keyBytes),
      value: numbersIn(valueBytes),
    }),
  recover: (target, owner) => regionOf(target).recover(owner),
  operations: {
    ...Object.fromEntries(Object.keys(rules).map((name) => [name, (target, ...args) => target[name](...args)])),
    ...Object.fromEntries(Object.entries(batches).map(([name, [, call]]) => [name, call])),
    set: (target, key, value) => void target.set(key, value),
    computeIfAbsent: (target, key, value) => target.computeIfAbsent(key, () => value),
    toggle: (target, key, value) => target.compute(key, (old) => (old === undefined ? value : undefined)),
    entries: (target) => [...target],
    keys: (target) => [...target.keys()],
    values: (target) => [...target.values()],
    size: (target) => target.size,
    tidy: (target) => void target.stats(),
    /** Leaves the table as a thread would that died after placing a ticket, or after being elected to grow it. */
    leave(target, what) {
      const { memory } = regionOf(target);
      memory.store(memory.load(TABLE) + { ticket: NEXT, election: ELECTED }[what], what === 'ticket' ? TICKET : 1);
    },
    countedInTicket(target) {
      const { memory } = regionOf(target);
      return memory.load(memory.load(TABLE) + NEXT) >> 1;
    },
  },
  model: {
    initial: ({ tight }) => ({ entries: {}, tight }),
    partition: ({ op, args }) => (op in views ? undefined : args[0]),
    step(state, { op, args: [key, ...rest] }, overlapping) {
      const { entries, tight } = state;
      if (op in views) return { state, accepts: (seen) => views[op](seen, entries, overlapping()) };
      const [result, next] = rules[batches[op]?.[0] ?? op](entries[key], ...rest);
      const { [key]: old, ...others } = entries;
      const done = { state: { entries: next === undefined ? others : { ...others, [key]: next }, tight }, result };
      return tight && next !== undefined && next !== old ? [done, { state, throws: 'ERR_OUT_OF_MEMORY' }] : done;
    },
  },
  invariant(target, { dead, recovered, liveBlocks, options }) {
    const entries = [...target];
    deepEqual(
      entries.map(([key]) => [key, target.get(key)]),
      entries,
      'iteration and get disagree',
    );
    if (dead.length > 0 && !recovered) return ok(Math.abs(target.size - entries.length) <= dead.length, 'size is off');
    equal(target.size, entries.length, 'size is wrong at rest');
    // The threads never reach a microtask, so they still hold their pins.
    if (options.pinned && !recovered) return;
    target.clear();
    target.stats();
    // A migration that was left unfinished keeps both tables, until the next insert.
    const { memory } = regionOf(target);
    const table = memory.load(TABLE);
    const tables = [table, memory.load(table + NEXT)].filter((address) => address !== 0 && (address & TICKET) === 0);
    const shape = new Table(memory);
    let blocks = 0;
    for (const address of tables) {
      shape.adopt(address);
      blocks += blocksOf(shape);
    }
    const left = liveBlocks().filter(({ words }) => words !== SLOT_WORDS).length - (options.obstacles?.length ?? 0);
    equal(left, blocks, 'more than the table is left');
  },
  churn(target) {
    for (const key of [21, 22]) target.set(key, 0.5);
    for (const key of [21, 22]) target.delete(key);
  },
};

export default map;
