/* One end of a ring, as one instance remembers it. The layout and the invariants are in ring.ts. */
import { LINE, type Memory } from '@latchless/core';

/** Two cache lines apart, because processors fetch them in pairs. */
export const TAIL = 2 * LINE;
export const HEAD = 6 * LINE;
export const CELLS = 10 * LINE;
/** Offsets from TAIL or HEAD to the halves of its 64-bit EPOCH, on a cache line that the other side never reads. */
const EPOCH_LOW = 2 * LINE;
const EPOCH_HIGH = 2 * LINE + 1;

export const WAITING = 1;
export const CLOSED = 2;
export const FLAG_BITS = 2;

export class Side {
  position = 0;
  /** The cells from `position` on that are known to be this side's. */
  owned = 0;
  private readonly memory: Memory;
  private readonly at: number;
  private readonly cellCount: number;
  private epochLow = 0;
  private epochHigh = -1;

  constructor(memory: Memory, at: number, cellCount: number) {
    this.memory = memory;
    this.at = at;
    this.cellCount = cellCount;
  }

  /** Brings `position` and `owned` up to date, if another instance has played this role since this one did. */
  resume(): void {
    const { memory, at } = this;
    if (memory.read(at + EPOCH_LOW) !== this.epochLow || memory.read(at + EPOCH_HIGH) !== this.epochHigh)
      this.takeOver();
  }

  /** Hands `count` cells to the other side. False if this is the tail, and the ring has been closed. */
  advance(count: number): boolean {
    const word = this.position << FLAG_BITS;
    const moved = this.position + count;
    const next = moved < this.cellCount ? moved : moved - this.cellCount;
    const seen = this.memory.compareExchange(this.at, word, next << FLAG_BITS);
    if (seen !== word && !this.advanceFlagged(seen, next)) return false;
    this.position = next;
    this.owned -= count;
    return true;
  }

  /** The error for two threads in this role at once. The next call on this instance reloads its position. */
  misuseError(): TypeError {
    this.epochHigh = -1;
    const role = this.at === TAIL ? 'producer' : 'consumer';
    return new TypeError(`An SpscBuffer had two ${role}s at once, so its items cannot be trusted; use a BoundedBuffer`);
  }

  private advanceFlagged(seen: number, next: number): boolean {
    const { memory, at } = this;
    for (let word = seen; ; ) {
      if (word >>> FLAG_BITS !== this.position) throw this.misuseError();
      if (at === TAIL && word & CLOSED) return false;
      const again = memory.compareExchange(at, word, (next << FLAG_BITS) | (word & CLOSED));
      if (again === word) {
        if (word & WAITING) memory.notify(at);
        return true;
      }
      word = again;
    }
  }

  private takeOver(): void {
    const { memory, at } = this;
    this.epochLow = (memory.read(at + EPOCH_LOW) + 1) | 0;
    this.epochHigh = memory.read(at + EPOCH_HIGH) + (this.epochLow === 0 ? 1 : 0);
    memory.write(at + EPOCH_HIGH, this.epochHigh);
    memory.write(at + EPOCH_LOW, this.epochLow);
    this.position = memory.load(at) >>> FLAG_BITS;
    this.owned = 0;
  }
}
