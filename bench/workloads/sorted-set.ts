import { seededRandom } from '../../test/support/random.ts';
import type { Contender, Workload } from '../harness/types.ts';
import { expectEqual, wrong } from '../harness/verify.ts';

export interface SetParams {
  members: number;
  /** In percent: half adds, half deletes. */
  writes: number;
}

export interface SetSubject {
  add(value: number): boolean;
  delete(value: number): boolean;
  has(value: number): boolean;
  readonly size: number;
}

export type SetContender<Shared = unknown> = Contender<SetParams, SetSubject, Shared>;

const HAS = 0;
const ADD = 1;
const DELETE = 2;
const LENGTH = 1 << 16;

/**
 * Int32s from a range twice the size of the set. Of every four, the first is always a member and the second never, which
 * checks `has`; all threads add and delete the other two, so about half of the writes change the set.
 */
export const sortedSet: Workload<SetParams, SetSubject> = {
  name: 'sorted-set',
  prepare(set, { members, writes }, { thread }) {
    if (thread === 0) for (let value = 2 * members - 2; value >= 0; value -= 2) set.add(value);
    const random = seededRandom(thread + 1);
    const kinds = new Uint8Array(LENGTH).map(() => (random(100) < writes ? ADD + random(2) : HAS));
    const operands = Int32Array.from(kinds, (kind) => random(2 * members) | (kind === HAS ? 0 : 2));
    const step = members > 256 ? 8 : 128;
    let position = 0;
    let gained = 0;
    return {
      step() {
        for (let i = position; i < position + step; i++) {
          const value = operands[i] as number;
          if (kinds[i] === ADD) gained += Number(set.add(value));
          else if (kinds[i] === DELETE) gained -= Number(set.delete(value));
          else if ((value & 3) === Number(set.has(value))) wrong(`has(${value}) is ${(value & 3) === 1}`);
        }
        position = (position + step) % LENGTH;
        return step;
      },
      tally: () => gained,
      check: (tally) => expectEqual('the size', set.size, members + tally),
    };
  },
};
