import type { Subject } from '@latchless/checker';
import { openHandle } from '@latchless/core';
import { processTime } from '@latchless/core/waiting';
import { WorkQueue } from '../src/index.ts';
import { CLOCK } from '../src/layout.ts';
import { recoveryOf } from '../src/recovery.ts';
import { model } from './model.ts';

const LEASE_TIME = 1_000_000;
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

const subject: Subject = {
  create: ({ maxAttempts = 2, timed = false, pinned = false, maxBytes = 65_536 } = {}) =>
    new WorkQueue({
      maxAttempts,
      leaseTime: timed ? LEASE_TIME : undefined,
      // From 16 MiB, threads keep their hazard records from call to call.
      maxBytes: pinned ? 2 ** 24 : maxBytes,
    }).handle,
  attach: (handle, { options }) => ({ queue: WorkQueue.attach(handle), held: [], mostHeld: options?.mostHeld ?? 1 }),
  operations: {
    add: ({ queue }, ...items) => (items.length === 1 ? queue.add(items[0]) : queue.addAll(items)),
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
    /** Lets `leaseTime` pass for every thread in one step. */
    tick({ queue }) {
      openHandle('WorkQueue', queue.handle).memory.add64(CLOCK, BigInt(Math.ceil(processTime()) + 2 * LEASE_TIME));
    },
  },
  model,
  recover: ({ queue }, owner) => recoveryOf(queue.handle)(owner),
  recordsRecovery: true,
  invariant({ queue }, { stopped, recovered, liveBlocks, options }) {
    if (!recovered && (stopped !== undefined || options?.pinned)) return;
    const { pending } = queue;
    const values = options?.inline ? 0 : pending;
    queue.drainFailed();
    queue.stats();
    const blocks = liveBlocks().filter(({ words }) => words !== RECORD_WORDS);
    const nodes = blocks.filter(({ words }) => words === NODE_WORDS).length;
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
