import { Violation } from '../violation.ts';
import type { Access } from './accesses.ts';
import { ATOMIC, WRITES } from './races.ts';
import { MAX_EXPIRIES, type Scheduler } from './scheduler.ts';
import type { Thread } from './thread.ts';

export const ASLEEP = 'asleep';

interface Running {
  readonly current: Thread;
  readonly scheduler: Scheduler | undefined;
}

/** The steps of `wait` and `notify`. A wait that sleeps is two steps: `fallAsleep`, and later `wake`. */
export function waitingOn(running: Running): Record<'fallAsleep' | 'wake' | 'notify', Access> {
  return {
    fallAsleep: {
      isStep: true,
      perform(shared, space, at, expected: number, milliseconds: number) {
        const thread = running.current;
        const cell = shared.access(space, at, ATOMIC);
        if (cell.value !== (expected | 0)) return 'not-equal';
        if (milliseconds <= 0) return 'timed-out';
        const timed = Number.isFinite(milliseconds);
        if (running.scheduler === undefined) {
          if (timed && thread.expiries++ < MAX_EXPIRIES) return 'timed-out';
          throw new Violation('deadlock', `thread ${thread.index} sleeps on ${cell}, and no other thread runs`);
        }
        thread.state = 'asleep';
        thread.sleep = { cell, expected: expected | 0, timed, since: running.scheduler.steps.length };
        return ASLEEP;
      },
    },
    wake: {
      isStep: true,
      perform(shared, space, at) {
        shared.touch(space, at, 0);
        running.current.sleep = undefined;
        return running.current.wokenBy;
      },
    },
    notify: {
      isStep: true,
      perform(shared, space, at, count: number | undefined) {
        const cell = shared.touch(space, at, WRITES);
        // As the language requires, those that have slept longest are woken first.
        const woken = (running.scheduler?.threads ?? [])
          .filter((thread) => thread.state === 'asleep' && thread.sleep?.cell === cell)
          .sort((a, b) => (a.sleep?.since ?? 0) - (b.sleep?.since ?? 0))
          .slice(0, count);
        for (const thread of woken) {
          thread.state = 'runnable';
          thread.wokenBy = 'ok';
          shared.races.order(running.current.index, thread.index);
          running.scheduler?.pin();
        }
        return woken.length;
      },
    },
  };
}
