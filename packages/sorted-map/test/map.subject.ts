import { deepEqual, equal, ok } from 'node:assert/strict';
import type { Subject } from '@latchless/checker';
import { codecs, openHandle, Region } from '@latchless/core';
import { ConcurrentSortedMap } from '../src/index.ts';
import { FROZEN, PRIORITY, RESERVE, SHORTAGE } from '../src/layout.ts';
import { survey } from './shape.ts';

const RECORD_WORDS = 48;
const RESERVE_BLOCKS = 16;
const STEM = 'a stem that fills an entry/';

/** Calls name their keys by small integers. These keep the order. */
const kinds = {
  int32: { codec: codecs.int32, words: 1, to: (n) => n, from: (key) => key },
  // Every key and every separator has a suffix, and some suffixes are longer than others.
  long: {
    codec: undefined,
    words: Infinity,
    to: (n) => `${STEM}${String(n).padStart(4, '0')}${'.'.repeat(4 * (n % 3))}`,
    from: (key) => Number.parseInt(key.slice(STEM.length), 10),
  },
  // Keys that end within an entry, at its end and past it, each the start of the next.
  nested: { codec: codecs.string, words: Infinity, to: (n) => 'x'.repeat(n), from: (key) => key.length },
  // Keys that agree in many zeros, as one that lacks its suffix seems to.
  zeros: {
    codec: codecs.tuple(...Array(8).fill(codecs.uint32)),
    words: 8,
    to: (n) => [0, 0, 0, 0, 0, 0, Math.floor(n / 20), n],
    from: (key) => key[7],
  },
  loose: {
    codec: codecs.tuple(codecs.structured()),
    words: Infinity,
    to: (n) => [kinds.long.to(n)],
    from: ([key]) => kinds.long.from(key),
  },
};

/** Each gives the result and the key's next value. */
const rules = {
  get: (old) => [old, old],
  has: (old) => [old !== undefined, old],
  set: (_, value) => [undefined, value],
  delete: (old) => [old !== undefined, undefined],
  getAndSet: (old, value) => [old, value],
  getAndDelete: (old) => [old, undefined],
  putIfAbsent: (old, value) => [old, old ?? value],
  replace: (old, value) => [old, old === undefined ? old : value],
  compareAndDelete: (old, expected) => [old === expected, old === expected ? undefined : old],
  increment: (old, delta) => [(old ?? 0) + delta, (old ?? 0) + delta],
};

const finders = {
  first: (entries) => entries[0],
  last: (entries) => entries.at(-1),
  pollFirst: (entries) => entries[0],
  pollLast: (entries) => entries.at(-1),
  floor: (entries, key) => entries.findLast(([k]) => k <= key),
  lower: (entries, key) => entries.findLast(([k]) => k < key),
  ceiling: (entries, key) => entries.find(([k]) => k >= key),
  higher: (entries, key) => entries.find(([k]) => k > key),
};

/** Strictly in order and within bounds, with every key that no concurrent call can have changed exactly as it is. */
function isWeakView(seen, entries, { gt = -1, lte = Infinity, reverse }, overlapping) {
  const ascending = reverse ? seen.toReversed() : seen;
  const touched = new Set(overlapping.map(({ op, args, result }) => (op.startsWith('poll') ? result?.[0] : args[0])));
  const stable = (pairs) => String(pairs.filter(([key]) => key > gt && key <= lte && !touched.has(key)));
  const ordered = ascending.every(([key], i) => key > (ascending[i - 1]?.[0] ?? gt) && key <= lte);
  return ordered && stable(ascending) === stable(entries);
}

/**
 * A count includes every key that no concurrent call touches, and may include the others. `deleteRange` is not one step,
 * so this model of it holds only while concurrent calls write at most one of its keys.
 */
function stepOnRange(entries, op, { gt, lte }, overlapping) {
  const isInside = (key) => key > gt && key <= lte;
  const inside = entries.map(([key]) => key).filter(isInside);
  if (op === 'deleteRange') {
    const upTo = (last) => entries.filter(([key]) => key <= gt || key > last);
    // A call that never returns may have deleted only the first few.
    const stopped = inside.map((key) => ({ state: upTo(key), accepts: () => false }));
    return [{ state: upTo(lte), result: inside.length }, ...stopped];
  }
  const touched = new Set(overlapping.map(({ args }) => args[0]).filter(isInside));
  const least = inside.filter((key) => !touched.has(key)).length;
  return { state: entries, accepts: (count) => count >= least && count <= least + touched.size };
}

/** `keys` go in first, with the values `key + 0.5`, which need a block. Then `deleted` go out. */
const initial = ({ keys = [], deleted = [] }) =>
  keys
    .filter((key) => !deleted.includes(key))
    .sort((a, b) => a - b)
    .map((key) => [key, key + 0.5]);

/** Takes every hole of a region for good. */
function exhaust(handle, reserveToo: boolean) {
  const { memory } = openHandle(handle.latchless, handle);
  const shield = new Region(memory).enter();
  // As if threads had died with all but one block of it in hand.
  for (let at = RESERVE + 1; reserveToo && at < RESERVE + RESERVE_BLOCKS; at++) memory.store(at, 0);
  for (const words of [62, 14, 2]) while (shield.tryAllocate(words) !== 0) shield.disown();
  shield.exit();
}

/** Leaves a region as it is when it has been full, and has room again. */
function dropReserveBlock(handle) {
  const { memory } = openHandle(handle.latchless, handle);
  const shield = new Region(memory).enter();
  const block = memory.load(RESERVE);
  shield.unlink(RESERVE, block, 0, block);
  memory.store(SHORTAGE, 1);
  shield.exit();
}

/** This holds after a stop too, unless the thread was also preempted while it released a block of the reserve. */
export function requireFullReserve(handle, keyWords = 1) {
  const { memory, reserve } = survey(handle, keyWords);
  if (memory.load(SHORTAGE) & 1) return;
  equal(reserve.length, RESERVE_BLOCKS, 'the shortage has ended, but the reserve is not full');
}

const subject: Subject = {
  create({ kind = 'int32', keys = [], deleted = [], full, shortage, frozen, pinned, request }) {
    const { codec, to, words } = kinds[kind];
    // From 16 MiB, readers keep their hazard records from call to call.
    const maxBytes = full ? 8192 : pinned ? 2 ** 24 : 65_536;
    const map = new ConcurrentSortedMap({ key: codec, value: codecs.float64, maxBytes });
    for (const key of keys) map.set(to(key), key + 0.5);
    for (const key of deleted) map.delete(to(key));
    if (full) exhaust(map.handle, full === 'without reserve');
    // As stopped threads may leave them.
    const { memory, links } = survey(map.handle, words);
    for (const link of frozen === 'first link' ? links.slice(0, 1) : frozen ? links : []) memory.or(link, FROZEN);
    if (request) memory.store(PRIORITY, request);
    if (shortage) dropReserveBlock(map.handle);
    return map.handle;
  },
  attach: (handle, { options }) => ({ map: ConcurrentSortedMap.attach(handle), ...kinds[options.kind ?? 'int32'] }),
  operations: {
    ...Object.fromEntries(Object.keys(rules).map((op) => [op, ({ map, to }, key, value) => map[op](to(key), value)])),
    ...Object.fromEntries(
      Object.keys(finders).map((op) => [
        op,
        ({ map, to, from }, key = 0) => {
          const entry = map[op](to(key));
          return entry && [from(entry[0]), entry[1]];
        },
      ]),
    ),
    set: ({ map, to }, key, value) => void map.set(to(key), value),
    count: ({ map, to }, { gt, lte }) => map.count({ gt: to(gt), lte: to(lte) }),
    deleteRange: ({ map, to }, { gt, lte }) => map.deleteRange({ gt: to(gt), lte: to(lte) }),
    keys: ({ map, from }) => Array.from(map.keys(), (key) => [from(key), from(key) + 0.5]),
    range: ({ map, to, from }, { gt, lte, reverse }) =>
      Array.from(map.range({ gt: gt && to(gt), lte: lte && to(lte), reverse }), ([key, value]) => [from(key), value]),
  },
  model: {
    initial,
    step(state, { op, args: [key, argument] }, overlapping) {
      const without = (gone) => state.filter(([k]) => k !== gone);
      if (op === 'range' || op === 'keys') {
        return { state, accepts: (seen) => isWeakView(seen, state, key ?? {}, overlapping()) };
      }
      if (op === 'count' || op === 'deleteRange') return stepOnRange(state, op, key, overlapping());
      if (op in finders) {
        const result = finders[op](state, key);
        return { state: op.startsWith('poll') ? without(result?.[0]) : state, result };
      }
      const [result, next] = rules[op](state.find(([k]) => k === key)?.[1], argument);
      const others = without(key);
      return { state: next === undefined ? others : [...others, [key, next]].sort((a, b) => a[0] - b[0]), result };
    },
  },
  invariant({ map, words }, { stopped, recovered, liveBlocks, options }) {
    const entries = [...map];
    for (const [key, value] of entries) equal(map.get(key), value, 'iteration and get disagree');
    const { blocks } = survey(map.handle, words);
    if (options.full === true || options.shortage) requireFullReserve(map.handle, words);
    if (stopped !== undefined && !recovered) return ok(Math.abs(map.size - entries.length) <= 2, 'size is far off');
    equal(map.size, entries.length, 'size is wrong at rest');
    if (options.full || options.pinned) return;
    map.stats();
    const live = liveBlocks().filter(({ at, words }) => words !== RECORD_WORDS || blocks.includes(at));
    deepEqual(live.map(({ at }) => at).sort(), blocks.sort(), 'the live blocks are not those of the tree');
  },
  recover: ({ map: { handle } }, owner) => new Region(openHandle(handle.latchless, handle).memory).recover(owner),
  churn({ map, to }) {
    map.set(to(41), 0.5).delete(to(41));
  },
};
export default subject;

/** For a region with no room, where the operations `refused` may throw and change nothing, and no other may. */
export const refusing = (base: Subject, ...refused): Subject => ({
  ...base,
  model: {
    initial,
    step(state, call, overlapping) {
      const outcome = base.model.step(state, call, overlapping);
      return refused.includes(call.op) ? [outcome, { state, throws: 'ERR_OUT_OF_MEMORY' }] : outcome;
    },
  },
  churn: undefined,
});
export const full = refusing(subject, 'set');
export const starved = refusing(subject, 'delete', 'pollLast');
