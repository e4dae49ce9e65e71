/*
 * Even threads produce and odd threads consume. A producer sends the ids of a ring, in order, until the clock stops it,
 * and then the id after the ring's last. A consumer takes until it meets that, so a pass lasts until everything has arrived.
 */
import type { Contender, Player, Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';
import { type ValueKind, type Values, values } from './data.ts';
import { payloads } from './payloads.ts';

export interface QueueParams {
  /** A `ValueKind`, or a name in `payloads`. */
  value: string;
  capacity: number;
  /** How many different items are sent: a power of two, by default 1,024. */
  ring?: number;
}

/** `put` and `take` wait, by spinning or by sleeping. A queue that delivers by events has `listen` for `take`. */
export interface QueueSubject {
  put(item: unknown): void;
  take?(): unknown;
  listen?(receive: (item: unknown) => void): void;
}

/** Both wait: `putAll` until all are in, `takeInto` for at least one item. It returns how many it took. */
export interface BatchSubject {
  putAll(items: Int32Array): void;
  takeInto(items: Int32Array): number;
}

export type QueueContender<Shared = unknown> = Contender<QueueParams, QueueSubject & Partial<BatchSubject>, Shared>;

const RING = 1024;
const END = RING;
const BATCH = 256;

export const queue: Workload<QueueParams, QueueSubject> = {
  name: 'queue',
  prepare(subject, { value, ring = RING }, { thread, threads }) {
    const kind = payloads[value] ?? values[value as ValueKind];
    if (thread % 2 === 1) return consumer(subject, kind, ring, threads === 2);
    const items = Array.from({ length: ring + 1 }, (_, id) => kind.make(id, 0));
    let sent = 0;
    return {
      step() {
        for (let id = 0; id < ring; id++) subject.put(items[id]);
        sent += (ring * (ring + 1)) / 2;
        return 0;
      },
      stop: () => subject.put(items[ring]),
      tally: () => sent,
      check: (tally) => expectEqual('the sum of what was put less what was taken', tally, 0),
    };
  },
};

function consumer(subject: QueueSubject, { idOf }: Values, ring: number, inOrder: boolean): Player {
  // Properties, because numbers beyond int32 in a closure's variables are allocated at each change.
  const seen = { next: 0, count: 0, sum: 0, ended: false };
  let wake = (): void => {};
  function receive(item: unknown): void {
    const id = idOf(item);
    if (id === ring) {
      seen.ended = true;
      wake();
      return;
    }
    if (inOrder && id !== seen.next) expectEqual('the next item', id, seen.next);
    seen.next = (id + 1) & (ring - 1);
    seen.count++;
    seen.sum += id + 1;
  }
  function counted(): number {
    const { count } = seen;
    seen.count = 0;
    return count;
  }
  function takeSome(): number {
    for (let i = 0; i < ring && !seen.ended; i++) receive(subject.take?.());
    return counted();
  }
  function listenToEnd(): Promise<number> {
    return new Promise((resolve, reject) => {
      wake = () => resolve(counted());
      subject.listen?.((item) => {
        try {
          receive(item);
        } catch (error) {
          reject(error);
        }
      });
    });
  }
  return {
    reset() {
      seen.ended = false;
    },
    step: subject.take ? takeSome : listenToEnd,
    done: () => seen.ended,
    tally: () => -seen.sum,
  };
}

/** Int32s, 256 a call. Only the ends of each batch are checked, since reading it all costs as much as moving it. */
export const queueBatches: Workload<QueueParams, Partial<BatchSubject>> = {
  name: 'queue-batches',
  prepare(given, _, { thread }) {
    const subject = given as BatchSubject;
    const batches = Array.from({ length: RING / BATCH }, (_, batch) =>
      Int32Array.from({ length: BATCH }, (_, i) => batch * BATCH + i),
    );
    const inbox = new Int32Array(BATCH);
    // A whole batch, so that no call has another length.
    const last = new Int32Array(BATCH).fill(END);
    let moved = 0;
    let ends = 0;
    const producer: Player = {
      step() {
        for (let lap = 0; lap < 8; lap++) for (const batch of batches) subject.putAll(batch);
        moved += 8 * RING;
        return 0;
      },
      stop: () => subject.putAll(last),
      tally: () => moved,
      check: (tally) => expectEqual('the number put less the number taken', tally, 0),
    };
    const drainer: Player = {
      reset() {
        ends = 0;
      },
      step() {
        const first = moved % RING;
        let taken = 0;
        while (taken < 8 * RING && ends < BATCH) {
          let count = subject.takeInto(inbox);
          for (; count > 0 && inbox[count - 1] === END; count--) ends++;
          if (count === 0) continue;
          expectEqual('the first item of a batch', inbox[0], (first + taken) % RING);
          taken += count;
          expectEqual('the last item of a batch', inbox[count - 1], (first + taken - 1) % RING);
        }
        moved += taken;
        return taken;
      },
      done: () => ends === BATCH,
      tally: () => -moved,
    };
    return thread === 0 ? producer : drainer;
  },
};
