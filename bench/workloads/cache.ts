/* What a cache is for: replaying a trace for its hit ratio, and reading through it. */
import type { Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';
import { makeKey } from './data.ts';
import { type KeySet, recorded, replay, zipf } from './traces.ts';

export interface TraceParams {
  /** `zipf`, or the name of a recorded trace. */
  trace: string;
  entries: number;
}

const KEYS = 100_000;

/** A pass is the whole trace. */
export const replayTrace: Workload<TraceParams, KeySet> = {
  name: 'replay-trace',
  prepare(cache, params) {
    const trace = params.trace === 'zipf' ? zipf(KEYS, 500_000, 1) : recorded(params.trace);
    let hitPercent: number | undefined;
    return {
      step() {
        hitPercent = replay(cache, trace);
        return trace.length;
      },
      done: () => hitPercent !== undefined,
      figures: () => ({ hitPercent }),
    };
  },
};

export interface ReadThroughParams {
  /** The memory of all threads' caches together. */
  totalBytes: number;
  /** How long a load keeps its thread busy, besides making the value. */
  loadMicros: number;
}

export type ReadThrough = (key: string, load: (key: string) => string) => string;

export const VALUE_LENGTH = 1000;
const REQUESTS = 1 << 20;
const STEP = 256;

/** Zipf requests for pages of 1 kB. Each thread has its own sequence, and warms its cache first. */
export const readThrough: Workload<ReadThroughParams, ReadThrough> = {
  name: 'read-through',
  prepare(read, { loadMicros }, { thread }) {
    const keys = Array.from({ length: KEYS }, (_, id) => makeKey('string', id) as string);
    const ranks = zipf(KEYS, REQUESTS, thread + 1);
    const page = Buffer.alloc(VALUE_LENGTH, '.');
    let [position, requests, loads, busy] = [0, 0, 0, 0];
    function load(key: string): string {
      loads++;
      if (busy > 0) for (const until = performance.now() + busy; performance.now() < until; );
      page.write(key, 'latin1');
      return page.toString('latin1');
    }
    function step(): number {
      for (let i = position; i < position + STEP; i++) {
        const key = keys[ranks[i] as number] as string;
        expectEqual(
          'the end of the key in a page',
          read(key, load).charCodeAt(key.length - 1),
          key.charCodeAt(key.length - 1),
        );
      }
      position = (position + STEP) % REQUESTS;
      requests += STEP;
      return STEP;
    }
    while (requests < KEYS) step();
    busy = loadMicros / 1000;
    return {
      step,
      reset() {
        requests = loads = 0;
      },
      figures: () => ({ hitPercent: 100 * (1 - loads / requests) }),
    };
  },
};
