import type { Contender, Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';

export interface CounterSubject {
  increment(): unknown;
  read(): number | bigint;
}

export type CounterContender<Shared = unknown> = Contender<object, CounterSubject, Shared>;

const STEP = 2000;

/** Every thread adds one to the same counter, as fast as it can. */
export const counter: Workload<object, CounterSubject> = {
  name: 'counter',
  prepare(subject) {
    let added = 0;
    return {
      step() {
        for (let i = 0; i < STEP; i++) subject.increment();
        added += STEP;
        return STEP;
      },
      tally: () => added,
      check: (tally) => expectEqual('the count, modulo 2^32,', Number(subject.read()) >>> 0, tally >>> 0),
    };
  },
};
