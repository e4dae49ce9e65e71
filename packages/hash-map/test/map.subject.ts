import { deepEqual, equal, ok } from 'node:assert/strict';
import type { Subject } from '@latchless/checker';
import { codecs } from '@latchless/core';
import { ConcurrentHashMap } from '../src/index.ts';

type Entries = Record<string, number | undefined>;

const WHOLE = ['entries', 'size'];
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
  toggle: (old, value) => (old === undefined ? [value, value] : []),
};

/** No key twice, and every key that no concurrent call names exactly as it is. */
function isWeakView(seen, entries: Entries, overlapping) {
  const touched = new Set(overlapping.map(({ args }) => String(args[0])));
  const stable = (pairs) => JSON.stringify(pairs.filter(([key]) => !touched.has(key)).sort());
  const pairs = seen.map(([key, value]) => [String(key), value]);
  return new Map(pairs).size === pairs.length && stable(pairs) === stable(Object.entries(entries));
}

/**
 * Keys are small integers and values numbers; fractions need a block. `options.direct` picks the kind of table. With
 * `pinned`, the region is large enough for each thread to keep its shield from call to call.
 */
const map: Subject<unknown, ConcurrentHashMap<number, number>, Entries, { direct: boolean; pinned?: boolean }> = {
  create: ({ direct, pinned }) =>
    new ConcurrentHashMap({
      key: direct ? codecs.int32 : codecs.float64,
      value: codecs.float64,
      maxBytes: pinned ? 1 << 24 : 65_536,
    }).handle,
  attach: (handle) => ConcurrentHashMap.attach(handle),
  operations: {
    ...Object.fromEntries(Object.keys(rules).map((name) => [name, (target, ...args) => target[name](...args)])),
    set: (target, key, value) => void target.set(key, value),
    computeIfAbsent: (target, key, value) => target.computeIfAbsent(key, () => value),
    toggle: (target, key, value) => target.compute(key, (old) => (old === undefined ? value : undefined)),
    entries: (target) => [...target],
    size: (target) => target.size,
  },
  model: {
    initial: () => ({}),
    partition: ({ op, args }) => (WHOLE.includes(op) ? undefined : args[0]),
    step(state, { op, args: [key, ...rest] }, overlapping) {
      if (op === 'entries') return { state, accepts: (seen) => isWeakView(seen, state, overlapping()) };
      const count = Object.keys(state).length;
      if (op === 'size') return { state, accepts: (n) => n >= 0 && Math.abs(n - count) <= overlapping().length };
      const [result, next] = rules[op](state[key], ...rest);
      const { [key]: _, ...others } = state;
      return { state: next === undefined ? others : { ...others, [key]: next }, result };
    },
  },
  invariant(target, { stopped, liveBlocks, options }) {
    const entries = [...target];
    deepEqual(
      entries.map(([key]) => [key, target.get(key)]),
      entries,
      'iteration and get disagree',
    );
    if (stopped !== undefined) return ok(Math.abs(target.size - entries.length) <= 1, 'size is off by more than one');
    equal(target.size, entries.length, 'size is wrong at rest');
    // The threads never reach a microtask, so they still hold their pins.
    if (options.pinned) return;
    target.clear();
    target.stats();
    equal(liveBlocks().filter(({ words }) => words !== SLOT_WORDS).length, 1, 'more than the table is left');
  },
  churn(target) {
    for (const key of [21, 22]) target.set(key, 0.5);
    for (const key of [21, 22]) target.delete(key);
  },
};

export default map;
