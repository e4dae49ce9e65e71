/* The first thread puts an item every few milliseconds, and the others wait for one. It measures processor time. */
import type { Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';

export interface IdleSubject {
  put(item: number): void;
  take(): number | Promise<number>;
}

const GAP_MILLISECONDS = 3;
const END = -1;

export const idle: Workload<object, IdleSubject> = {
  name: 'idle',
  prepare(subject, _, { thread, threads }) {
    let items = 0;
    if (thread > 0) {
      let ended = false;
      const count = (item: number): number => {
        ended = item === END;
        if (!ended) items++;
        return 0;
      };
      return {
        reset() {
          [items, ended] = [0, false];
        },
        step() {
          const item = subject.take();
          return typeof item === 'number' ? count(item) : item.then(count);
        },
        done: () => ended,
        tally: () => -items,
      };
    }
    const sleeper = new Int32Array(new SharedArrayBuffer(4));
    let start = process.cpuUsage();
    let microseconds = 0;
    return {
      reset() {
        items = 0;
      },
      step() {
        Atomics.wait(sleeper, 0, 0, GAP_MILLISECONDS);
        if (items === 0) start = process.cpuUsage();
        subject.put(items++);
        return 1;
      },
      stop() {
        const { user, system } = process.cpuUsage(start);
        microseconds = user + system;
        for (let worker = 1; worker < threads; worker++) subject.put(END);
      },
      tally: () => items,
      check: (tally) => expectEqual('the number put less the number taken', tally, 0),
      figures: () => ({ processorMicroseconds: microseconds / items }),
    };
  },
};
