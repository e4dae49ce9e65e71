/*
 * A simulated stack overflow: one access of a run throws a `RangeError` instead of being made.
 *
 * A real one strikes at a call, so there are gaps between the checker's accesses where it cannot: inside a noted access,
 * between the two steps of a wait, and around the notices, which do nothing in shipped code. A block counts as allocated
 * from its notice on, but is on a list only after the next `move`, so nothing is thrown in between.
 */
import { DIRECT } from './instrument.ts';
import type { Chooser, OverflowForm, Step } from './plan.ts';
import type { Thread } from './thread.ts';

export const OVERFLOW: RangeError = new RangeError('Maximum call stack size exceeded (simulated)');

const NEVER_AT = new Set(['note', 'wake', 'allocated', 'freed', 'speculates', 'confirmed']);

/** Offers each place for an overflow to the chooser of one run. */
export class Overflows {
  /** For each place so far, the index of the step that it lies in. */
  readonly places: number[] = [];
  struck: { readonly thread: Thread; readonly cursor: number; readonly form: OverflowForm } | undefined = undefined;
  private readonly chooser: Chooser;
  private readonly threads: readonly number[];
  private readonly steps: readonly Step[];

  constructor(chooser: Chooser, threads: readonly number[], steps: readonly Step[]) {
    this.chooser = chooser;
    this.threads = threads;
    this.steps = steps;
  }

  /** Whether this access overflows. Asked before each one, those of a thread that is run again too. */
  strikes(thread: Thread, name: string, isStep: boolean): boolean {
    if (name === DIRECT) return false;
    if (thread.stack === 'full') return true;
    if (this.struck === undefined && thread.cursor > thread.offered) this.offer(thread, name, isStep);
    const { struck } = this;
    if (struck?.thread !== thread || struck.cursor !== thread.cursor || thread.stack !== 'sound') return false;
    thread.stack = struck.form === 'lasting' ? 'full' : 'overflowed';
    return true;
  }

  private offer(thread: Thread, name: string, isStep: boolean): void {
    thread.offered = thread.cursor;
    if (name === 'allocated') thread.newBlock = 'unlisted';
    else if (name === 'note') thread.newBlock &&= 'moving';
    // A new hazard record goes on no list: it is published by the next atomic steps.
    else if (isStep || thread.newBlock === 'moving') thread.newBlock = undefined;

    if (thread.newBlock || NEVER_AT.has(name) || !thread.invocation || !this.threads.includes(thread.index)) return;
    const form = this.chooser.overflows(this.places.length);
    this.places.push(this.steps.length - 1);
    if (form) this.struck = { thread, cursor: thread.cursor, form };
  }
}
