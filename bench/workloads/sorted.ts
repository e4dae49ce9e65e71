/* What only an ordered structure can do: scan a range, count one, and serve as a priority queue. */
import { seededRandom } from '../../test/support/random.ts';
import type { Workload } from '../harness/types.ts';
import { expectEqual, wrong } from '../harness/verify.ts';
import { type Key, makeKey, values } from './data.ts';
import type { MapSubject } from './map.ts';
import type { MapParams } from './map-script.ts';

export interface RangeSubject extends MapSubject {
  range(options: { gte: Key; limit: number }): Iterable<[Key, unknown]>;
}

export interface Counter {
  set(key: number, value: number): unknown;
  count(): number;
}

export type Job = [time: number, id: number];

export interface JobQueue {
  add(job: Job): unknown;
  pollFirst(): Job | undefined;
  readonly size: number;
}

export interface ScanParams extends MapParams {
  length: number;
}

export interface SizeParams {
  entries: number;
}

const SCRIPT = 16_384;
const SCANS_PER_STEP = 16;
const JOBS_PER_STEP = 256;

/** Reads `length` entries from a random key on. An operation is one entry. */
export const rangeScan: Workload<ScanParams, RangeSubject> = {
  name: 'range-scan',
  prepare(map, { key, value, entries, length }, { thread }) {
    const { make, idOf } = values[value];
    const sorted = Array.from({ length: entries }, (_, id) => ({ id, key: makeKey(key, id) }));
    if (thread === 0) for (const entry of sorted) map.set(entry.key, make(entry.id, 0));
    sorted.sort((a, b) => (a.key < b.key ? -1 : 1));
    const ids = Int32Array.from(sorted, ({ id }) => id);
    const random = seededRandom(thread + 1);
    const ranks = Int32Array.from({ length: SCRIPT }, () => random(entries - length));
    const starts = Array.from(ranks, (rank) => makeKey(key, ids[rank] as number));
    let position = 0;
    return {
      step() {
        for (let i = position; i < position + SCANS_PER_STEP; i++) {
          let rank = ranks[i] as number;
          for (const entry of map.range({ gte: starts[i] as Key, limit: length })) {
            if (idOf(entry[1]) !== ids[rank++]) wrong(`the key ${entry[0]} is out of order`);
          }
          expectEqual('the length of a range', rank - (ranks[i] as number), length);
        }
        position = (position + SCANS_PER_STEP) % SCRIPT;
        return SCANS_PER_STEP * length;
      },
    };
  },
};

/** An operation is one key counted. */
export const countKeys: Workload<SizeParams, Counter> = {
  name: 'count-keys',
  prepare(map, { entries }) {
    for (let id = 0; id < entries; id++) map.set(makeKey('int32', id) as number, id);
    return {
      step() {
        expectEqual('the count', map.count(), entries);
        return entries;
      },
    };
  },
};

/** The hold model of a simulation: take the earliest job, and add it again a random time later. Those are two operations. */
export const priorityQueue: Workload<SizeParams, JobQueue> = {
  name: 'priority-queue',
  prepare(queue, { entries }, { thread }) {
    const random = seededRandom(thread + 1);
    const delays = Float64Array.from({ length: SCRIPT }, () => random(2 ** 30) / 2 ** 30);
    if (thread === 0) for (let id = 0; id < entries; id++) queue.add([delays[id % SCRIPT] as number, id]);
    let position = 0;
    return {
      step() {
        for (let i = position; i < position + JOBS_PER_STEP; i++) {
          const job = queue.pollFirst() ?? wrong('the queue was empty');
          queue.add([job[0] + (delays[i] as number), job[1]]);
        }
        position = (position + JOBS_PER_STEP) % SCRIPT;
        return 2 * JOBS_PER_STEP;
      },
      check: () => expectEqual('the size', queue.size, entries),
    };
  },
};
