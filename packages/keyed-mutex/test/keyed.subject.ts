import { deepEqual, equal } from 'node:assert/strict';
import { codecs, createFixed, FIXED_START, openHandle } from '@latchless/core';
import { GATE, markOf, NORMAL_MODE, OWNER_SHIFT, STARVATION_MODE } from '@latchless/locks/parts';
import { emptyRegion, fillRegion, regionOf } from '../../../test/support/regions.ts';
import { KeyedMutex } from '../src/index.ts';
import { UNTIDY } from '../src/layout.ts';
import { LockTable } from '../src/lock-table.ts';
import { recoveryOf } from '../src/recovery.ts';

const KEYS = 8;
/** In words. The stripes and hazard records are longer too. */
const SHORTEST_TABLE = 16;
/** No thread of a scenario has this owner. */
const STRANGER = 99;

/** Each key has a word that is accessed plainly under its lock, so that any overlap of holders is a data race. */
function touch({ data }, keys) {
  for (const key of keys) data.write(FIXED_START + key, data.read(FIXED_START + key) + 1);
}

/** Gives the keys whose holder died. */
function keep(target, keys, guard) {
  if (guard === undefined) return 'busy';
  target.guards.push(guard);
  return guard.diedKeys ?? (guard.ownerDied ? keys : []);
}

/** A hold that nobody can see in the history, so that it may be thrown out at any access. */
function section(target, keys, guard) {
  try {
    touch(target, keys);
  } finally {
    guard.unlock();
  }
}

function takeAsStranger(locks, key, mode) {
  const [table, taken] = [new LockTable(regionOf(locks.handle), false), { cell: 0, died: false }];
  table.take(key, STRANGER << OWNER_SHIFT, mode, true, taken);
  return { memory: table.memory, cell: taken.cell };
}

const subsets = (keys) => keys.reduce((all, key) => all.flatMap((some) => [some, [...some, key]]), [[]]);

/**
 * `holders` has each key's thread, or -1. `stacks` has the keys of each of a thread's guards. A call on several keys
 * never returns with only some of them, but its thread may die like that, and until then a try may fail on them.
 */
function step(state, { op, args, thread }, overlapping) {
  const { holders, died, stacks, tight } = state;
  const free = (keys, dying) => ({
    holders: holders.map((holder, key) => (keys.includes(key) ? -1 : holder)),
    died: died.map((flag, key) => (keys.includes(key) ? dying : flag)),
  });
  if (op === 'holdAsStranger') return { state: { ...state, holders: holders.with(args[0], STRANGER) } };
  const strangers = holders.flatMap((holder, key) => (holder === STRANGER ? [key] : []));
  if (op === 'recoverStranger') return { state: { ...state, ...free(strangers, true) } };
  if (op === 'recover') return { state: { ...state, ...free(stacks[args[0]].flat(), true) } };
  if (op === 'unlock' || op === 'unlockAll') {
    const held = stacks[thread].at(-1) ?? [];
    const leaving = (kept) => ({
      ...state,
      ...free(
        held.filter((key) => !kept.includes(key)),
        false,
      ),
      stacks: stacks.with(thread, [...stacks[thread].slice(0, -1), ...(kept.length > 0 ? [kept] : [])]),
    });
    return subsets(held).map((kept) => ({ state: leaving(kept), accepts: () => kept.length === 0 }));
  }
  if (!/^(lock|tryLock|lockAll)$/.test(op)) return { state };
  const [keys, timeout] = [[...new Set([args[0]].flat())], args[1]];
  const isFree = keys.every((key) => holders[key] < 0);
  const taking = (some) => ({
    ...state,
    holders: holders.map((holder, key) => (some.includes(key) ? thread : holder)),
    stacks: stacks.with(thread, [...stacks[thread], some]),
  });
  const outcomes = isFree ? [{ state: taking(keys), result: keys.filter((key) => died[key]) }] : [];
  const parts = subsets(keys.filter((key) => holders[key] < 0));
  if (op === 'lockAll') outcomes.push(...parts.map((part) => ({ state: taking(part), accepts: () => false })));
  if (op !== 'tryLock' && keys.some((key) => holders[key] === thread))
    return [...outcomes, { state, throws: 'ERR_LOCK' }];
  const mayFail = !isFree || overlapping().some((call) => call.op.endsWith('All'));
  if (mayFail && op === 'tryLock') outcomes.push({ state, result: 'busy' });
  if (mayFail && timeout !== undefined) outcomes.push({ state, throws: 'ERR_TIMEOUT' });
  if (tight) outcomes.push({ state, throws: 'ERR_OUT_OF_MEMORY' });
  return outcomes;
}

export default {
  create: () => ({
    locks: new KeyedMutex({ key: codecs.int32, maxBytes: 4096 }).handle,
    data: createFixed('Data', KEYS).handle,
  }),
  attach: ({ locks, data }) => ({ locks: KeyedMutex.attach(locks), data: openHandle('Data', data).memory, guards: [] }),
  recordsRecovery: true,
  recover: ({ locks }, owner) => recoveryOf(locks.handle)(owner),
  operations: {
    lock: (target, key, timeout) => keep(target, [key], target.locks.lock(key, { timeout })),
    tryLock: (target, key) => keep(target, [key], target.locks.tryLock(key)),
    lockAll: (target, keys, timeout) => keep(target, keys, target.locks.lockAll(keys, { timeout })),
    unlock: (target) => target.guards.pop()?.unlock(),
    unlockAll: (target) => target.guards.pop()?.unlock(),
    section: (target, key, timeout) => section(target, [key], target.locks.lock(key, { timeout })),
    sectionOfAll: (target, keys) => section(target, keys, target.locks.lockAll(keys)),
    recoverStranger: ({ locks }) => recoveryOf(locks.handle)(STRANGER),
    fill: ({ locks }) => fillRegion(regionOf(locks.handle)),
    empty: ({ locks }) => emptyRegion(regionOf(locks.handle)),
    /** Leaves the entry of a free key behind, as an unlock does that has no stack left. */
    litter({ locks }, key) {
      const { memory, cell } = takeAsStranger(locks, key, NORMAL_MODE);
      memory.store(cell, 0);
      memory.store(UNTIDY, 1);
    },
    /** As a starving waiter does that then dies, if the key is held. */
    reserve: ({ locks }, key) => void takeAsStranger(locks, key, STARVATION_MODE),
    holdAsStranger: ({ locks }, key) => void takeAsStranger(locks, key, NORMAL_MODE),
    /** As a waiter does that dies in front of the turnstile. */
    standInFront({ locks }, key) {
      const table = new LockTable(regionOf(locks.handle), false);
      const hash = table.hashOf(key);
      table.memory.or(table.stripes.eventsOf(hash), 1);
      table.memory.store(table.stripes.eventsOf(hash) + GATE, markOf(STRANGER << OWNER_SHIFT, hash));
    },
  },
  model: {
    initial: ({ tight } = {}) => ({
      holders: Array(KEYS).fill(-1),
      died: Array(KEYS).fill(false),
      stacks: Array(8).fill([]),
      tight,
    }),
    step,
  },
  invariant({ locks }, { stopped, recovered, blocked, liveBlocks }) {
    if ((stopped !== undefined && !recovered) || blocked.length > 0) return;
    locks.stats();
    const { locked, ownerDied } = locks.toJSON();
    deepEqual(locked, [], 'a key is left held');
    equal(regionOf(locks.handle).size(), new Set([...locked, ...ownerDied]).size, 'a free key has an entry');
    locks.lockAll(ownerDied).unlock();
    locks.stats();
    equal(liveBlocks().filter(({ words }) => words < SHORTEST_TABLE).length, 0, 'an entry has leaked');
  },
};
