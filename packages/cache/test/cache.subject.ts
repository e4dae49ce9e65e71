import { deepEqual, equal, ok } from 'node:assert/strict';
import type { Subject } from '@latchless/checker';
import { BODY, codecs, tuning } from '@latchless/core';
import { LatchlessError } from '@latchless/core/errors';
import { ownerOf } from '@latchless/core/internals';
import { BLIND } from '@latchless/core/keyed';
import { Claim } from '../src/claims.ts';
import { ConcurrentCache } from '../src/index.ts';
import { COUNTERS, FAILURE_QUEUE, FIRST_LOADER, GHOSTS, MAIN_QUEUE, SMALL_QUEUE } from '../src/layout.ts';
import { attach } from '../src/open.ts';
import { recoveryOf } from '../src/recovery.ts';
import { loadIn } from '../src/storage/entry.ts';

const SLOT_WORDS = 48;
/** The scheduler's clocks stand still, so an entry has expired either from the start or not at all. */
const TTL = { expired: 0, lasting: 1e9 };
const HASTY = { waits: false, wouldDeadlock: () => false };
const WHOLE = ['entries', 'size', 'exactSize', 'clear'];

/** A key holds a value, `{ loader }` or nothing. Each rule gives the result and what the key holds next. */
const rules = {
  get: (old, held) => [old, held],
  peek: (old, held) => [old, held],
  has: (old, held) => [old !== undefined, held],
  set: (_, __, value, ttl) => [undefined, ttl === 'expired' ? undefined : value],
  delete: (old) => [old !== undefined, undefined],
  increment: (old) => [(old ?? 0) + 1, (old ?? 0) + 1],
  toggle: (old, _, value) => (old === undefined ? [value, value] : []),
  getOrLoad: (old, _, value) => (old === undefined ? [['loaded', value], value] : [['found', old], old]),
  failToLoad: (old, held) => [old ?? 'failed', held],
  setLong: (_, __, length) => [undefined, length],
  setTooLong: (_, held) => ['ERR_OUT_OF_MEMORY', held],
  getCounted: (old, held) => [[old, true], held],
  loadItself: (old, held) => [old ?? 'ERR_LOCK', held],
  loadSlowly: () => [[true, true, true, undefined], 1],
  sweep: (_, held) => [undefined, held],
  mayExpire: (_, held) => [true, held],
  pause: (_, held) => [undefined, held],
  abandonLoad: (_, held) => [undefined, held],
};

/** The two halves of a load, between which anything may happen. */
const halves = {
  claim: (held, thread) =>
    held === undefined ? ['claimed', { loader: thread }] : [held.loader === undefined ? held : 'wait', held],
  finish: (held, thread, value) => [undefined, held?.loader === thread ? value : held],
};

const valueIn = (held) => (typeof held === 'number' ? held : undefined);
/** A long value is a string, and stands for its length. */
const short = (value) => (typeof value === 'string' && value === textOf(value.length) ? value.length : value);
const textOf = (length) => `${length}abcdefghijklmnopqrstuvwxyz`.repeat(length / 26 + 1).slice(0, length);

function codeOf(call) {
  try {
    return call();
  } catch (error) {
    if (error instanceof LatchlessError) return error.code;
    throw error;
  }
}

function stepOn(state, held, { op, args: [key, ...rest], thread }) {
  const [result, next] = op in halves ? halves[op](held, thread, ...rest) : rules[op](valueIn(held), held, ...rest);
  const { [key]: _, ...others } = state;
  return { state: next === undefined ? others : { ...others, [key]: next }, result };
}

function stepOnAll(state, { op }, overlapping, forgets) {
  if (op === 'clear') return { state: {} };
  const live = Object.keys(state).filter((key) => valueIn(state[key]) !== undefined);
  if (op === 'exactSize') return { state, result: live.length };
  const touched = new Set(overlapping.map(({ args }) => String(args[0])));
  const least = forgets ? 0 : live.length - overlapping.length;
  if (op === 'size') return { state, accepts: (size) => size >= least && size <= live.length + overlapping.length };
  const accepts = (seen) =>
    new Map(seen).size === seen.length &&
    seen.every(([key, value]) => touched.has(String(key)) || state[key] === value) &&
    live.every((key) => forgets || touched.has(key) || seen.some(([found]) => String(found) === key));
  return { state, accepts };
}

function loadOwners({ storage, evictor, memory }) {
  const owners = [];
  storage.withShield((shield) =>
    evictor.sweeper.sweepAll(shield, (entry) => {
      const load = loadIn(memory, entry);
      if (load !== undefined && !storage.loaders.hasAbandoned(load)) owners.push(load.owner);
      return 'keep';
    }),
  );
  return owners;
}

/**
 * Keys are small integers. With `options.forgets` the model lets any key be evicted at any moment, though never come
 * back; without it, the cache must behave as a map.
 */
const subject: Subject = {
  create: ({ maxEntries, maxBytes = 65_536, loadTime, staleFor, errorTtl, integral }) => {
    const key = integral ? codecs.int32 : codecs.float64;
    return new ConcurrentCache({ key, maxEntries, maxBytes, loadTime, staleFor, errorTtl }).handle;
  },
  attach: (handle) => ({ handle, cache: ConcurrentCache.attach(handle), store: attach(handle, {}).store, claims: {} }),
  operations: {
    get: ({ cache }, key) => short(cache.get(key)),
    peek: ({ cache }, key) => short(cache.peek(key)),
    has: ({ cache }, key) => cache.has(key),
    set: ({ store }, key, value, ttl) => void store.write(key, value, TTL[ttl] ?? Infinity, BLIND),
    setLong: ({ cache }, key, length) => void cache.set(key, textOf(length)),
    delete: ({ cache }, key) => cache.delete(key),
    increment: ({ cache }, key, ttl) => cache.increment(key, 1, { ttl: TTL[ttl] }),
    toggle: ({ cache }, key, value) => cache.compute(key, (old) => (old === undefined ? value : undefined)),
    getOrLoad({ cache }, key, value) {
      let how = 'found';
      const found = cache.getOrLoad(key, () => {
        how = 'loaded';
        return value;
      });
      return [how, found];
    },
    failToLoad: ({ cache }, key) => cache.getOrLoad(key, () => undefined) ?? 'failed',
    setTooLong: ({ cache }, key) => codeOf(() => cache.set(key, textOf(70_000))),
    getCounted({ cache }, key) {
      const before = cache.stats();
      const found = cache.get(key);
      const counter = found === undefined ? 'misses' : 'hits';
      return [found, cache.stats()[counter] > before[counter]];
    },
    loadItself: ({ cache }, key) => codeOf(() => cache.getOrLoad(key, () => cache.getOrLoad(key, () => 0))),
    /** Three loads take over from one another. The first fails, which ends nothing, and the second stores 1. */
    loadSlowly({ store }, key) {
      const [first, second, third, waiter] = [50, 50, Infinity, 50].map((time) => new Claim(store, key, time));
      const attempt = (claim, sleep) => {
        if (sleep) store.memory.wait(COUNTERS, store.memory.read(COUNTERS), 60);
        return claim.attempt(HASTY);
      };
      const results = [attempt(first), attempt(second, true), attempt(third, true)].map(
        (found) => found?.kind === 'claimed',
      );
      first.end();
      results.push(attempt(waiter));
      second.finish(1, Infinity);
      third.finish(2, Infinity);
      return results;
    },
    /** Lets another thread run, at no cost in preemptions. It needs `timeouts`. */
    pause: ({ store }) => void store.memory.wait(COUNTERS, store.memory.read(COUNTERS), 1),
    /** Leaves a load as a thread that died long ago would have. */
    abandonLoad: ({ store }, key) => void new Claim(store, key, -1e6).attempt(HASTY),
    claim({ store, claims }, key) {
      const claim = new Claim(store, key, Infinity);
      const found = claim.attempt(HASTY);
      if (found?.kind === 'claimed') claims[key] = claim;
      else claim.end();
      return found?.kind === 'claimed' ? 'claimed' : (found?.encoded ?? 'wait');
    },
    finish({ claims }, key, value) {
      if (value !== undefined) claims[key]?.finish(value, Infinity);
      claims[key]?.end();
    },
    clear: ({ cache }) => cache.clear(),
    entries: ({ cache }) => [...cache].map(([key, value]) => [key, short(value)]),
    size: ({ cache }) => cache.size,
    /** For when no overlapping call adds or removes a value. */
    exactSize: ({ cache }) => cache.size,
    /** One step of the sweep, which in a small table is a whole lap. */
    sweep: ({ store }) => void store.storage.withShield((shield) => store.evictor.sweeper.step(shield, 0)),
    /** For when a lasting entry is there throughout: whether a sweep at the end of time would look for it. */
    mayExpire: ({ store }) => store.storage.hand.isDue(Number.MAX_VALUE),
  },
  model: {
    initial: ({ forgets }) => ({ forgets, held: {} }),
    partition: ({ op, args }) => (WHOLE.includes(op) ? undefined : args[0]),
    step({ forgets, held }, call, overlapping) {
      const own = held[call.args[0]];
      const outcomes = WHOLE.includes(call.op)
        ? [stepOnAll(held, call, overlapping(), forgets)]
        : (forgets && own !== undefined ? [own, undefined] : [own]).map((one) => stepOn(held, one, call));
      return outcomes.map((outcome) => ({ ...outcome, state: { forgets, held: outcome.state } }));
    },
  },
  invariant({ cache, store }, { history, stopped, dead = [], recovered, liveBlocks, options }) {
    const { maxEntries = Infinity, maxBytes = 0 } = options;
    const entries = [...cache];
    if (options.evictions !== undefined && !recovered && dead.length === 0)
      equal(cache.stats().evictions, options.evictions);
    deepEqual(
      entries.map(([key]) => [key, cache.peek(key)]),
      entries,
      'iteration and peek disagree',
    );
    const unrecovered = recovered ? 0 : dead.length;
    const overflows = history.filter(({ overflowed }) => overflowed).length;
    ok(entries.length <= maxEntries + unrecovered + overflows, `${entries.length} entries at rest`);
    ok(
      Math.abs(cache.size - entries.length) <= 2 * unrecovered,
      `size is ${cache.size} with ${entries.length} entries`,
    );
    if (recovered) ok(!loadOwners(store).some((owner) => dead.some((t) => owner === ownerOf(t + 1))), 'a dead load');
    if (options.loads !== undefined) equal(loadOwners(store).length, options.loads, 'the loads of living threads');
    if (maxEntries <= 3) {
      for (let key = 100; key < 100 + maxEntries; key++) equal(cache.set(key, key).peek(key), key, 'set in vain');
      const { length } = [...cache];
      // A third key of one hash evicts another, full or not.
      const least = tuning.hashMask === -1 ? maxEntries : Math.min(2, maxEntries);
      ok(length >= least - unrecovered && length <= maxEntries + unrecovered, `room for ${length} entries`);
    }
    // Threads that keep their hazard records from call to call let go only in a run with recovery.
    if (!recovered && (stopped !== undefined || maxBytes >= 1 << 24)) return;
    // An insert ends a migration that was left half done, unless it joins another key in that key's slot.
    cache.clear();
    cache.set(99, 99).clear();
    cache.stats();
    const blocks = liveBlocks().filter(({ words }) => words !== SLOT_WORDS);
    deepEqual(leaked(store, blocks), [], 'blocks have leaked');
  },
  recover: ({ handle }, owner) => recoveryOf(handle)(owner),
  churn({ cache }) {
    for (const key of [21, 22]) cache.set(key, 0.5);
    for (const key of [21, 22]) cache.delete(key);
  },
};

/** The blocks of an empty cache that neither its root nor its table leads to. */
function leaked({ memory, storage }, blocks) {
  const { table } = storage.directory;
  const reached = storage.withShield((shield) => {
    table.repin(shield);
    const found = [table.address, memory.read(COUNTERS), memory.load(GHOSTS)];
    for (let index = 0; index < table.capacity; index++) found.push(table.slotAt(index));
    for (const queue of [SMALL_QUEUE, MAIN_QUEUE, FAILURE_QUEUE, FIRST_LOADER + BODY]) {
      for (let segment = memory.load(queue); segment !== 0; segment = memory.load(segment + BODY)) found.push(segment);
    }
    return found;
  });
  return blocks.filter(({ at, words }) => !reached.some((word) => word >= at && word < at + words));
}

export default subject;
