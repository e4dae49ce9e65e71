/*
 * The reads that a thread makes between `Shield.speculate` and `Shield.confirm`. They may meet freed memory, race, or
 * leave the buffer, as long as `confirm` then fails. If it succeeds, they are judged like any others.
 */
import { Violation } from '../violation.ts';
import { conflict, type RaceDetector } from './races.ts';
import type { Cell } from './space.ts';

/** What `Memory` would throw for a position outside the buffer. The thread goes on, and must catch it. */
export const STRAYED: RangeError = new RangeError('A speculative read lies outside the buffer (simulated)');

export class Speculation {
  private readonly thread: number;
  private readonly races: RaceDetector;
  private readonly reads: { readonly cell: Cell; readonly mode: number; readonly time: number }[] = [];
  /** The first reason why it must not be confirmed. */
  private doubt: Violation | undefined = undefined;

  constructor(thread: number, races: RaceDetector) {
    this.thread = thread;
    this.races = races;
  }

  /** Makes a read, which `check` judges. Other threads' accesses are not held against it yet. */
  read(check: () => Cell, mode: number): void {
    try {
      const cell = check();
      this.races.observe(this.thread, cell, mode);
      this.reads.push({ cell, mode, time: this.races.timeOf(this.thread) });
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      this.doubt ??= error;
      if (error.kind === 'out of bounds') throw STRAYED;
    }
  }

  /** Another thread writes `cell` in `mode`, or frees it. */
  disturb(other: number, cell: Cell, mode: number | 'free'): void {
    if (!this.reads.some((read) => read.cell === cell && (mode === 'free' || conflict(read.mode, mode)))) return;
    const [kind, verb] = mode === 'free' ? (['use after free', 'freed'] as const) : (['data race', 'wrote'] as const);
    this.doubt ??= new Violation(kind, `thread ${other} ${verb} ${cell}, which thread ${this.thread} was reading`);
  }

  confirm(): void {
    if (this.doubt) throw this.doubt;
    for (const { cell, mode, time } of this.reads) this.races.note(this.thread, cell, mode, time);
  }
}
