/* One end of a ring, as one instance remembers it. The layout and the invariants are in ring.ts. */
import { LINE, type Memory } from '@latchless/core';

/** Two cache lines apart, because processors fetch them in pairs. */
export const TAIL = 2 * LINE;
export const HEAD = 6 * LINE;
export const CELLS = 10 * LINE;
/** After each position, where the other side never looks: 64 bits that count how often its role has changed hands. */
const TURN_LOW = 2 * LINE;
const TURN_HIGH = 2 * LINE + 1;

export const WAITING = 1;
export const CLOSED = 2;
export const FLAG_BITS = 2;

export class Side {
  position = 0;
  /** The cells from `position` on that are known to be this side's. */
  owned = 0;
  private readonly memory: Memory;
  private readonly at: number;
  private readonly lap: number;
  private turnLow = 0;
  private turnHigh = -1;

  constructor(memory: Memory, at: number, lap: number) {
    this.memory = memory;
    this.at = at;
    this.lap = lap;
  }

  /** Makes `position` and `owned` true, if another instance has played this role since this one did. */
  resume(): void {
    const { memory, at } = this;
    if (memory.read(at + TURN_LOW) !== this.turnLow || memory.read(at + TURN_HIGH) !== this.turnHigh) this.takeOver();
  }

  /** Hands `count` cells to the other side. False if this is the tail, and the ring has been closed. */
  advance(count: number): boolean {
    const word = this.position << FLAG_BITS;
    const moved = this.position + count;
    const next = moved < this.lap ? moved : moved - this.lap;
    const seen = this.memory.compareExchange(this.at, word, next << FLAG_BITS);
    if (seen !== word && !this.advanceFlagged(seen, next)) return false;
    this.position = next;
    this.owned -= count;
    return true;
  }

  /** The error for having found that a second thread plays this role. */
  intruder(): TypeError {
    this.turnHigh = -1;
    const role = this.at === TAIL ? 'producer' : 'consumer';
    return new TypeError(`An SpscBuffer had two ${role}s at once, so its items cannot be trusted; use a BoundedBuffer`);
  }

  private advanceFlagged(seen: number, next: number): boolean {
    const { memory, at } = this;
    for (let word = seen; ; ) {
      if (word >>> FLAG_BITS !== this.position) throw this.intruder();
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
    this.turnLow = (memory.read(at + TURN_LOW) + 1) | 0;
    this.turnHigh = memory.read(at + TURN_HIGH) + (this.turnLow === 0 ? 1 : 0);
    memory.write(at + TURN_HIGH, this.turnHigh);
    memory.write(at + TURN_LOW, this.turnLow);
    this.position = memory.load(at) >>> FLAG_BITS;
    this.owned = 0;
  }
}
