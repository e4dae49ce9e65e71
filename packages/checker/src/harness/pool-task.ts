import type { Tuning } from '@latchless/core/testing';
import type { Call, Invocation } from '../linearizability/history.ts';
import { recordCalls, startTogether } from '../record.ts';
import type { Subject } from '../subject.ts';

export interface PoolTask {
  readonly handle: unknown;
  readonly options: unknown;
  readonly tuning: Partial<Tuning>;
  readonly thread: number;
  readonly threads: number;
  readonly invocations: readonly Invocation[];
  readonly clock: Int32Array;
}

/** The handler of a piscina worker that plays one thread of a scenario. */
export function poolHandler(subject: Subject, retune: (settings: Partial<Tuning>) => void): (task: PoolTask) => Call[] {
  return (task) => {
    const { thread, options, clock } = task;
    retune(task.tuning);
    const target = subject.attach(task.handle, { thread, options });
    startTogether(clock, task.threads);
    return recordCalls(subject, target, thread, task.invocations, clock);
  };
}
