/*
 * Data races under the ECMAScript memory model, found with vector clocks (Pozniansky and Schuster's DJIT+, 2003).
 *
 * An atomic load synchronizes with the atomic store of the same width whose value it reads, and with no earlier one.
 * Two accesses to a word, one of them a write, must be ordered unless both are atomic and of one width.
 *
 * Time never goes back: each run starts later than the last one ended, so old records need no clearing.
 */
import { Violation } from '../violation.ts';
import type { Cell } from './space.ts';

/** Modes of access. Adding `WRITES` to one gives its writing form. */
export const PLAIN = 0;
export const ATOMIC = 2;
export const ATOMIC_64 = 4;
export const WRITES = 1;

const NAMES = ['plain read', 'plain write', 'atomic load', 'atomic store', '64-bit load', '64-bit store'];
const MODES = NAMES.length;

/** By mode, one bit for each mode that it races with. */
const RIVALS = NAMES.map((_, a) => NAMES.reduce((bits, _, b) => bits | (conflict(a, b) ? 1 << b : 0), 0));
const PLAIN_MODES = (1 << PLAIN) | (1 << (PLAIN + WRITES));

export function conflict(a: number, b: number): boolean {
  return ((a | b) & WRITES) !== 0 && (a < ATOMIC || (a & ~WRITES) !== (b & ~WRITES));
}

function merge(into: number[], from: readonly number[]): void {
  for (let i = 0; i < into.length; i++) if ((from[i] as number) > (into[i] as number)) into[i] = from[i] as number;
}

export class RaceDetector {
  private readonly clocks: number[][];

  constructor(threads: number) {
    this.clocks = Array.from({ length: threads }, () => Array.from({ length: threads }, () => 0));
  }

  prepare(cell: Cell): void {
    for (let i = 0; i < this.clocks.length * MODES; i++) cell.accessed.push(0);
    for (let i = 0; i < this.clocks.length; i++) cell.released.push(0);
  }

  /** Orders everything so far before everything to come. */
  fork(): void {
    const { clocks } = this;
    for (let thread = 0; thread < clocks.length; thread++) {
      const time = this.clockOf(thread)[thread] as number;
      for (const clock of clocks) clock[thread] = time;
      this.clockOf(thread)[thread] = time + 1;
    }
  }

  /** Orders what `earlier` has done before what `later` will do. */
  order(earlier: number, later: number): void {
    const clock = this.clockOf(earlier);
    merge(this.clockOf(later), clock);
    (clock[earlier] as number)++;
  }

  access(thread: number, cell: Cell, mode: number): void {
    const clock = this.clockOf(thread);
    this.observe(thread, cell, mode);
    this.note(thread, cell, mode, clock[thread] as number);
    if ((mode & WRITES) === 0) return;
    cell.releaseMode = mode > ATOMIC ? mode : -1;
    if (mode < ATOMIC) return;
    for (let i = 0; i < clock.length; i++) cell.released[i] = clock[i] as number;
    (clock[thread] as number)++;
  }

  /** The first half of an access: it synchronizes with earlier ones, and must not race with them. */
  observe(thread: number, cell: Cell, mode: number): void {
    if ((cell.users & ~(1 << thread)) === 0) return;
    if (cell.releaseMode === mode + WRITES) merge(this.clockOf(thread), cell.released);
    if (cell.modes & (RIVALS[mode] as number))
      this.requireOrder(thread, cell, RIVALS[mode] as number, NAMES[mode] as string);
  }

  /** The second half: later accesses must not race with it. */
  note(thread: number, cell: Cell, mode: number, time: number): void {
    cell.users |= 1 << thread;
    cell.modes |= 1 << mode;
    cell.accessed[thread * MODES + mode] = time;
  }

  timeOf(thread: number): number {
    return this.clockOf(thread)[thread] as number;
  }

  /** Plain accesses are not steps of their own, so one that could have come after the free is caught by its order. */
  free(thread: number, cell: Cell): void {
    if (cell.users & ~(1 << thread)) this.requireOrder(thread, cell, PLAIN_MODES, 'free');
    cell.releaseMode = -1;
  }

  private requireOrder(thread: number, cell: Cell, rivals: number, action: string): void {
    const clock = this.clockOf(thread);
    for (let other = 0; other < clock.length; other++) {
      if (other === thread || (cell.users & (1 << other)) === 0) continue;
      for (let rival = 0; rivals >> rival !== 0; rival++) {
        if ((rivals & (1 << rival)) === 0) continue;
        if ((cell.accessed[other * MODES + rival] as number) <= (clock[other] as number)) continue;
        throw new Violation(
          action === 'free' ? 'use after free' : 'data race',
          `thread ${thread}'s ${action} of ${cell} is not ordered with thread ${other}'s ${NAMES[rival]}`,
        );
      }
    }
  }

  private clockOf(thread: number): number[] {
    return this.clocks[thread] as number[];
  }
}
