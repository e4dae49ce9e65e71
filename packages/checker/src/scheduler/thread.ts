import type { Call, Invocation } from '../linearizability/history.ts';
import type { Cell } from './space.ts';

export type ThreadState = 'runnable' | 'asleep' | 'finished' | 'stopped' | 'spinning' | 'held';

interface Sleep {
  readonly cell: Cell;
  readonly expected: number;
  readonly timed: boolean;
  /** The step at which it began. */
  readonly since: number;
}

const NOBODY: readonly number[] = [];

/** One scheduled thread in one run. */
export class Thread {
  readonly index: number;
  readonly invocations: readonly Invocation[];
  state: ThreadState;
  /** The dead threads that it recovers, in this order. */
  recovers: readonly number[] = NOBODY;

  /** The position and result of each access so far. Running the code again on them brings it back to where it was. */
  readonly positions: number[] = [];
  readonly results: unknown[] = [];
  /** How many accesses the present pass over the code has made. */
  cursor = 0;
  onStack = false;
  unwinding = false;
  /** It has been chosen for a step, and has yet to make that step's atomic access. */
  granted = false;

  /** The calls that have returned, the one that is under way, and that one's record once it has taken a step. */
  completed = 0;
  invocation: Invocation | undefined = undefined;
  call: Call | undefined = undefined;
  stepsInCall = 0;
  accessesInCall = 0;

  sleep: Sleep | undefined = undefined;
  wokenBy: 'ok' | 'timed-out' = 'ok';
  /** How many of its waits have run out since any call last returned. */
  expiries = 0;

  /** In the present pass: no overflow yet; every access overflows; or the overflow is over. */
  stack: 'sound' | 'full' | 'overflowed' = 'sound';
  /** The cursor of the last access that was considered for an overflow. */
  offered = -1;
  /** How far the block that it has just allocated is from being on a list. */
  newBlock: 'unlisted' | 'moving' | undefined = undefined;

  /** Its own time, which passes only in waits that run out. */
  milliseconds = 0;
  /** The random numbers drawn, and the looks at the clock, since its last access. */
  draws = 0;
  glances = 0;

  constructor(index: number, invocations: readonly Invocation[], state: ThreadState) {
    this.index = index;
    this.invocations = invocations;
    this.state = state;
  }
}
