/*
 * The first thread publishes small records, and every other receives them all. Neither contender makes a publisher wait,
 * so the subscribers acknowledge each batch, and the publisher stays within a window of them. The rate is of messages.
 */
import type { Player, Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';
import { values } from './data.ts';

export interface BroadcastSubject {
  /** Shared: for each thread, the number of batches that it has sent or received. */
  batches: Int32Array;
  publish(message: unknown): void;
  /** Hands `receive` each message until it says false. */
  receiveWhile(receive: (message: unknown) => boolean): Promise<void> | undefined;
}

const BATCH = 256;
const BATCHES_AHEAD = 8;

/** The most messages that a subscriber can be behind. */
export const WINDOW = BATCH * BATCHES_AHEAD + 1;

export const broadcast: Workload<object, BroadcastSubject> = {
  name: 'broadcast',
  prepare: (subject, _, { thread, threads }) =>
    thread === 0 ? publisher(subject, threads) : subscriber(subject, thread),
};

function publisher({ batches, publish }: BroadcastSubject, threads: number): Player {
  const messages = Array.from({ length: BATCH }, (_, id) => values.object.make(id, 0));
  return {
    step() {
      const needed = Atomics.add(batches, 0, 1) + 1 - BATCHES_AHEAD;
      for (let thread = 1; thread < threads; thread++) {
        for (let had = Atomics.load(batches, thread); had < needed; had = Atomics.load(batches, thread)) {
          Atomics.wait(batches, thread, had);
        }
      }
      for (const message of messages) publish(message);
      return BATCH;
    },
    stop: () => publish(values.object.make(BATCH, 0)),
    check() {
      for (const received of batches) expectEqual('the batches received', received, batches[0]);
    },
  };
}

function subscriber({ batches, receiveWhile }: BroadcastSubject, thread: number): Player {
  let next = 0;
  function receive(message: unknown): boolean {
    const id = values.object.idOf(message);
    if (id === BATCH) return false;
    if (id !== next) expectEqual('the next message', id, next);
    next = (id + 1) % BATCH;
    if (next === 0) {
      Atomics.add(batches, thread, 1);
      Atomics.notify(batches, thread);
    }
    return true;
  }
  return { step: () => receiveWhile(receive)?.then(() => 0) ?? 0, done: () => true };
}
