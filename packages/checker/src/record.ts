/* Histories of real threads. This file imports nothing heavy, so a worker can bundle it. */
import { type Call, type Invocation, noteError } from './linearizability/history.ts';
import type { Subject } from './subject.ts';
import { isCodingError } from './violation.ts';

const TIME = 0;
const ARRIVED = 1;
const LOOKS_BEFORE_SLEEP = 50_000;

/** A counter that orders the calls of all threads. It can be sent to workers. */
export function createClock(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(8));
}

/** Returns once `threads` threads have called it with this clock, so that their calls overlap. */
export function startTogether(clock: Int32Array, threads: number): void {
  Atomics.add(clock, ARRIVED, 1);
  Atomics.notify(clock, ARRIVED);
  for (let looks = 0; ; looks++) {
    const arrived = Atomics.load(clock, ARRIVED);
    if (arrived >= threads) return;
    if (looks > LOOKS_BEFORE_SLEEP) Atomics.wait(clock, ARRIVED, arrived);
  }
}

export function operationOf(subject: Pick<Subject, 'operations'>, op: string): Subject['operations'][string] {
  const operation = subject.operations[op];
  if (!operation) throw new ReferenceError(`The subject has no operation "${op}"`);
  return operation;
}

/** Makes the calls on `target`. The lists that all threads return, joined, are a history. */
export function recordCalls(
  subject: Pick<Subject, 'operations'>,
  target: unknown,
  thread: number,
  invocations: readonly Invocation[],
  clock: Int32Array,
): Call[] {
  return invocations.map(([op, ...args]) => {
    const operation = operationOf(subject, op);
    const call: Call = { thread, op, args, start: Atomics.add(clock, TIME, 1), end: Infinity };
    try {
      call.result = operation(target, ...args);
    } catch (error) {
      if (isCodingError(error)) throw error;
      noteError(call, error);
    }
    call.end = Atomics.add(clock, TIME, 1);
    return call;
  });
}
