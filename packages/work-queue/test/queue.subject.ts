import { deepEqual, equal } from 'node:assert/strict';
import { performance } from 'node:perf_hooks';
import type { Subject } from '@latchless/checker';
import { OutOfMemoryError, openHandle, Shield } from '@latchless/core';
import { processTime } from '@latchless/core/waiting';
import { WorkQueue } from '../src/index.ts';
import {
  CLOCK,
  CLOSED,
  FAILED_HEAD,
  FAILURE_NUMBER,
  HEAD,
  JOINERS,
  LAST_DRAINED,
  NEXT,
  NEXT_FAILED,
  REMOVED,
} from '../src/layout.ts';
import { recoveryOf } from '../src/recovery.ts';
import { model } from './model.ts';

const LEASE_TIME = 1_000_000;
/** Delays and shortened leases are a few of these, and so end at the next tick. */
const UNIT = LEASE_TIME / 8;
const NODE_WORDS = 24;
const RECORD_WORDS = 48;

function lease(target, how) {
  if (target.held.length >= target.mostHeld) return 'busy';
  const taken = target.queue[how]();
  if (taken === undefined) return undefined;
  target.held.push(taken);
  return [taken.item, taken.attempt];
}

/** The lease is kept if the call overflows, so that the next one finds it in doubt. */
function end({ held }, how, ...args) {
  const result = held[0]?.[how](...args);
  held.shift();
  return result;
}

const memoryOf = (queue) => openHandle('WorkQueue', queue.handle).memory;

function nodesOf(memory, head, link) {
  const nodes = [];
  for (let node = memory.load(head); node !== 0 && node !== CLOSED; node = memory.load(node + link) & ~REMOVED) {
    nodes.push(node);
  }
  return nodes;
}

const subject: Subject = {
  create: ({ maxAttempts = 2, timed = false, pinned = false, backsOff = false, maxBytes = 65_536 } = {}) =>
    new WorkQueue({
      maxAttempts,
      leaseTime: timed ? LEASE_TIME : undefined,
      retryDelay: backsOff ? UNIT : 0,
      maxRetryDelay: UNIT,
      // From 16 MiB, threads keep their hazard records from call to call.
      maxBytes: pinned ? 2 ** 24 : maxBytes,
    }).handle,
  attach: (handle, { options }) => ({ queue: WorkQueue.attach(handle), held: [], mostHeld: options?.mostHeld ?? 1 }),
  operations: {
    add: ({ queue }, ...items) => (items.length === 1 ? queue.add(items[0]) : queue.addAll(items)),
    delay: ({ queue }, units, ...items) => queue.addAll(items, { delay: units * UNIT }),
    once: ({ queue }, key, item, units = 0) => queue.addOnce(item, { key, delay: units * UNIT }),
    forget: ({ queue }, key) => queue.forget(key),
    clear: ({ queue }) => queue.clear(),
    postpone: (target, units) => end(target, 'retry', 'no', { delay: units * UNIT }),
    fail: (target, message) => end(target, 'fail', message),
    extend: ({ held }, how) => held[0]?.extend(how === 'for ever' ? Infinity : UNIT),
    /** Makes a call for which this thread finds no memory. */
    starved(target, op, ...args) {
      const { allocate } = Shield.prototype;
      Shield.prototype.allocate = () => {
        throw new OutOfMemoryError('starved');
      };
      try {
        return subject.operations[op](target, ...args);
      } finally {
        Shield.prototype.allocate = allocate;
      }
    },
    /** For a queue that has no room for it. */
    overfill: ({ queue }) => queue.add('x'.repeat(5000)),
    poll: (target) => lease(target, 'poll'),
    /** Has the thread end its newest lease first. */
    reverse: ({ held }) => void held.reverse(),
    take: (target) => lease(target, 'take'),
    done: (target) => end(target, 'done'),
    retry: (target, message) => end(target, 'retry', new Error(message)),
    close: ({ queue }) => queue.close(),
    closed: ({ queue }) => queue.closed,
    join: ({ queue }, atMost) => queue.join({ atMost }),
    drain: ({ queue }) => queue.drainFailed(),
    pending: ({ queue }) => queue.pending,
    size: ({ queue }) => queue.size,
    look: ({ queue }) => queue.toJSON(),
    counts: ({ queue }) => [queue.pending, queue.size, queue.toJSON()],
    /** Frees all that can be freed, so that the checker sees any later access to it. */
    collect: ({ queue }) => void queue.stats(),
    /** Leaves the flag set, as a joiner does that has timed out. */
    listen: ({ queue }) => void memoryOf(queue).or(JOINERS, 1),
    /** Looks at the queue with only this thread's clock past the first deadline. */
    expire({ queue }) {
      const { now } = performance;
      performance.now = () => 1.5 * LEASE_TIME;
      try {
        queue.size;
      } finally {
        performance.now = now;
      }
    },
    /** Lets `leaseTime` pass for every thread in one step. */
    tick({ queue }) {
      memoryOf(queue).add64(CLOCK, BigInt(Math.ceil(processTime()) + 2 * LEASE_TIME));
    },
  },
  model,
  recover: ({ queue }, owner) => recoveryOf(queue.handle)(owner),
  recordsRecovery: true,
  invariant({ queue }, { stopped, recovered, liveBlocks, options, history }) {
    if (!recovered && (stopped !== undefined || options?.pinned)) return;
    const memory = memoryOf(queue);
    // In such a scenario every drain comes first, so a `collect` that returns must have freed all that was drained.
    if (options?.collected && history.some(({ op, end }) => op === 'collect' && end !== Infinity)) {
      equal(memory.load(memory.load(FAILED_HEAD) + FAILURE_NUMBER), memory.load(LAST_DRAINED), 'drained nodes remain');
    }
    // With that, the schedule must have given back all its blocks.
    if (options?.scheduled) {
      for (const { op, args } of history) if (op === 'once') queue.forget(args[0]);
      queue.clear();
    }
    const { pending } = queue;
    const values = options?.inline ? 0 : pending;
    queue.drainFailed();
    queue.stats();
    const blocks = liveBlocks().filter(({ words }) => words !== RECORD_WORDS);
    const live = new Set(blocks.filter(({ words }) => words === NODE_WORDS).map(({ at }) => at));
    const listed = new Set([...nodesOf(memory, HEAD, NEXT), ...nodesOf(memory, FAILED_HEAD, NEXT_FAILED)]);
    deepEqual(live, listed, 'the live nodes are not those of the two lists');
    const nodes = live.size;
    // Each of the two lists may keep one finished node.
    if (nodes > pending + 2 || blocks.length - nodes !== values) {
      throw new Error(`${nodes} nodes and ${blocks.length - nodes} other blocks hold ${pending} items`);
    }
  },
  churn({ queue }) {
    if (queue.closed) return;
    queue.add('z');
    queue.poll().done();
    queue.stats();
  },
};
export default subject;
