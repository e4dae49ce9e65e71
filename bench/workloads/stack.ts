import type { Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';

export interface StackSubject {
  push(value: number): unknown;
  pop(): number | undefined;
}

const BURST = 8;
const STEP = 1024;

/** Each thread pushes eight int32s and pops eight. A push and a pop are two operations. */
export const stack: Workload<object, StackSubject> = {
  name: 'stack',
  prepare(subject, _, { thread }) {
    let balance = 0;
    return {
      step() {
        let sum = 0;
        for (let done = 0; done < STEP; done += 2 * BURST) {
          for (let i = 0; i < BURST; i++) {
            subject.push(thread + done + i);
            sum += thread + done + i;
          }
          for (let i = 0; i < BURST; i++) sum -= subject.pop() ?? Number.NaN;
        }
        balance += sum;
        return STEP;
      },
      tally: () => balance,
      check(tally) {
        expectEqual('the sum of what was pushed less what was popped', tally, 0);
        expectEqual('the top of the emptied stack', subject.pop(), undefined);
      },
    };
  },
};
