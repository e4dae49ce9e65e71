/* The steps of loading calls, between which anything may happen: stale values, failures, and results for waiters. */
import { deepEqual } from 'node:assert/strict';
import type { Subject } from '@latchless/checker';
import { Claim } from '../src/claims.ts';
import { flagsOf, isNote, RESULT } from '../src/storage/entry.ts';
import cacheSubject from './cache.subject.ts';

const PATIENT = { waits: true, wouldDeadlock: () => false };
const LASTING = 1e9;

/*
 * A key has a `value` or a `stale` one, and a `loader` or a `failure`. Its `waiters` are threads. `owed` has the result
 * for each that waited for a load which ended well. `late` has those of loads that a write or a death came between.
 */
const EMPTY = { waiters: [], owed: {}, late: [], open: [] };
const without = (threads, thread) => threads.filter((other) => other !== thread);
const noNote = (held) => ({ ...held, loader: undefined, failure: undefined, waiters: [] });
const nothing = (held) => ({ ...noNote(held), value: undefined, stale: undefined });
const gone = (held, thread) => ({
  ...held,
  waiters: without(held.waiters, thread),
  open: without(held.open, thread),
  owed: { ...held.owed, [thread]: undefined },
});

function ask(held, thread) {
  const { value, stale, failure, loader } = held;
  const left = gone(held, thread);
  const given = value ?? held.owed[thread];
  if (given !== undefined) return [[['value', given], left]];
  const late = held.open.includes(thread) ? held.late.map((result) => [['value', result], left]) : [];
  if (loader === undefined && failure === undefined)
    return [...late, [['claimed', stale], { ...left, loader: thread }]];
  if (stale !== undefined) return [...late, [['value', stale], left]];
  if (failure !== undefined) return [...late, [['failure', failure], left]];
  return [...late, ['wait', { ...left, waiters: [...left.waiters, thread], open: [...left.open, thread] }]];
}

function finish(held, thread, value, ttl) {
  if (held.loader !== thread) return { ...gone(held, thread), late: [...held.late, value] };
  const owed = { ...held.owed, ...Object.fromEntries(held.waiters.map((waiter) => [waiter, value])) };
  return { ...nothing(held), owed, late: [...held.late, value], value: ttl === 0 ? undefined : value };
}

const ifLoading = (change) => (held, thread, error) => [
  [undefined, held.loader === thread ? change(held, error) : gone(held, thread)],
];

/** Each rule gives the pairs of a result and what the key holds next. */
const rules = {
  get: (held) => [[held.value, held]],
  set: (held, _, value, ttl) => [[undefined, { ...nothing(held), [ttl === 'expired' ? 'stale' : 'value']: value }]],
  delete: (held) => [[held.value !== undefined, nothing(held)]],
  sweep: (held) => [[undefined, held]],
  ask,
  finish: (...call) => [[undefined, finish(...call)]],
  findNothing: ifLoading(nothing),
  fail: ifLoading((held, failure) => ({ ...noNote(held), failure })),
  giveUp: ifLoading(noNote),
};

/** What may have happened to a key by itself: an eviction if the cache `forgets`, and recovery if threads may die. */
function fates(held, { forgets, deadly }) {
  const evicted = forgets ? [held, { ...held, value: undefined, stale: undefined }] : [held];
  return deadly ? evicted.flatMap((one) => [one, noNote(one), { ...one, waiters: [], owed: {} }]) : evicted;
}

/** Runs `step` on the thread's claim of `key`, if it has one, which then ends. */
const ending =
  (step) =>
  ({ claims }, key, ...rest) => {
    const claim = claims[key];
    claims[key] = undefined;
    try {
      if (claim !== undefined) step(claim, ...rest);
    } finally {
      claim?.end();
    }
  };

function notesIn({ storage, evictor, memory }) {
  const notes = [];
  storage.withShield((shield) =>
    evictor.sweeper.sweepAll(shield, (entry) => {
      if (isNote(memory, entry)) notes.push(flagsOf(memory, entry));
      return 'keep';
    }),
  );
  return notes;
}

const { get, set, sweep } = cacheSubject.operations;

const subject: Subject = {
  ...cacheSubject,
  create: (options) => cacheSubject.create({ ...options, staleFor: LASTING, errorTtl: LASTING }),
  operations: {
    get,
    set,
    sweep,
    delete: cacheSubject.operations.delete,
    ask({ store, claims }, key) {
      claims[key] ??= new Claim(store, key, Infinity);
      const found = claims[key].attempt(PATIENT);
      if (found === undefined) return 'wait';
      if (found.kind !== 'claimed') ending(() => {})({ claims }, key);
      return [found.kind, found.encoded];
    },
    finish: ending((claim, value, ttl = Infinity) => claim.finish(value, ttl)),
    findNothing: ending((claim) => claim.finishEmpty()),
    fail: ending((claim, error) => claim.fail(error, LASTING)),
    giveUp: ending(() => {}),
  },
  model: {
    initial: (options) => ({ options, held: EMPTY }),
    partition: ({ args }) => args[0],
    step: ({ options, held }, { op, args, thread }) =>
      fates(held, options)
        .flatMap((one) => rules[op](one, thread, ...args.slice(1)))
        .map(([result, next]) => ({ result, state: { options, held: next } })),
  },
  invariant(target, end) {
    if (!end.options.deadly) {
      const notes = notesIn(target.store);
      deepEqual(target.store.storage.counters.notes(), notes.length, 'the count of notes');
      // One that gives up while the result is being kept leaves it to the sweep.
      const lastAsks = new Map(
        end.history.filter(({ op }) => op === 'ask').map(({ thread, result }) => [thread, result]),
      );
      const mayLeave = end.options.leavesResults || [...lastAsks.values()].includes('wait');
      if (!mayLeave) deepEqual(notes.includes(RESULT), false, 'a result was left behind');
    }
    cacheSubject.invariant(target, end);
  },
};

export default subject;
