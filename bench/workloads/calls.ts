import type { Contender, Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';
import { tinyTask } from './tasks.ts';

/** How many workers every pool has, beside the thread that calls it. */
export const WORKERS = 2;

export interface CallParams {
  /** `echo` gives back a string of `size` characters, `bytes` an array of that size, and `churn` takes `size` steps. */
  task: 'tiny' | 'echo' | 'bytes' | 'churn';
  size: number;
  inFlight: number;
  /** The calls in one step. */
  calls: number;
}

/** A pool whose workers serve `calls-worker.ts`. */
export interface CallSubject {
  run(task: CallParams['task'], input: unknown): Promise<unknown>;
  /** Runs `tiny` on each input. */
  map(inputs: number[]): Promise<number[]>;
}

export type CallContender = Contender<CallParams, CallSubject>;

/** A fixed amount of arithmetic. A task that watched the clock would not feel a pool that takes its core. */
export function churn(steps: number): number {
  let word = 1;
  for (let step = 0; step < steps; step++) {
    word ^= word << 13;
    word ^= word >>> 17;
    word ^= word << 5;
  }
  return word;
}

/** Makes calls, one after another, and checks their results. */
type Lane = () => Promise<void>;

function laneOf(pool: CallSubject, { task, size }: CallParams, more: () => boolean): Lane {
  if (task === 'bytes') {
    // Each result is the next input, since a transfer takes the array from its sender.
    let bytes: Uint8Array = new Uint8Array(size).fill(7);
    return async () => {
      while (more()) {
        bytes = (await pool.run(task, bytes)) as Uint8Array;
        expectEqual('the last byte', bytes[size - 1], 7);
      }
    };
  }
  const input = task === 'echo' ? Buffer.alloc(size, 'some text ').toString() : size;
  const expected = task === 'echo' ? input : task === 'tiny' ? tinyTask(size) : churn(size);
  return async () => {
    while (more()) expectEqual('the result', await pool.run(task, input), expected);
  };
}

/** Keeps `inFlight` calls going, each with a promise of its own. */
export const calls: Workload<CallParams, CallSubject> = {
  name: 'calls',
  prepare(pool, params) {
    let left = 0;
    const lanes = Array.from({ length: params.inFlight }, () => laneOf(pool, params, () => left-- > 0));
    return {
      async step() {
        left = params.calls;
        await Promise.all(lanes.map((lane) => lane()));
        return params.calls;
      },
    };
  },
};

/** Gets the results of `calls` tiny tasks, in order. */
export const mapping: Workload<CallParams, CallSubject> = {
  name: 'mapping',
  prepare(pool, { calls: length }) {
    const inputs = Array.from({ length }, (_, i) => i);
    return {
      async step() {
        const results = await pool.map(inputs);
        for (let i = 0; i < length; i++) expectEqual('a result', results[i], tinyTask(i));
        return length;
      },
    };
  },
};
