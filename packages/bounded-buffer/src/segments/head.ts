import { type Address, type Guard, type Memory, NIL } from '@latchless/core';
import {
  CELLS,
  CLOSED,
  EMPTY,
  follow,
  frontier,
  HEAD,
  isItem,
  LENGTH,
  NEXT,
  PREFILLED,
  SEALED,
  TAIL,
  takenAt,
} from './layout.ts';

/** Where one instance last found the oldest item. Enter the guard with `segment` as its hazard. */
export class Head {
  segment: Address = NIL;
  index = 0;
  word = 0;
  exhausted = false;
  private readonly memory: Memory;
  private taken = 0;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** Finds the oldest item, retiring the spent segments before it. False if there is none. */
  seek(guard: Guard): boolean {
    const { memory } = this;
    for (;;) {
      const segment = follow(guard, HEAD, this.segment);
      const length = memory.read(segment + LENGTH);
      this.segment = segment;
      this.taken = takenAt(segment, length);
      const index = memory.load(this.taken);
      const cell = index < length ? memory.load(segment + CELLS + index) : SEALED;
      if (isItem(cell) || index < memory.read(segment + PREFILLED)) {
        this.index = index;
        this.word = cell;
        return true;
      }
      if (cell === EMPTY || !this.leave(guard, segment)) return false;
    }
  }

  /** Takes `count` items from the one that `seek` found on. False if another thread took that one. */
  take(count: number): boolean {
    return this.memory.cas(this.taken, this.index, this.index + count);
  }

  /** Whether the item that `seek` found is still in the queue, and so is everything after it. */
  stands(): boolean {
    return this.memory.load(this.taken) === this.index;
  }

  /** How many items lie in a row in `segment` from `index` on, up to `max`. Their cells may then be read plainly (Q2). */
  count(segment: Address, index: number, max: number): number {
    const { memory } = this;
    const end = Math.min(memory.read(segment + LENGTH), index + max);
    const from = Math.max(memory.read(segment + PREFILLED), index);
    if (end <= from || isItem(memory.load(segment + CELLS + end - 1))) return end - index;
    return frontier(memory, segment, from, end - 1) - index;
  }

  private leave(guard: Guard, segment: Address): boolean {
    const { memory } = this;
    const next = memory.load(segment + NEXT);
    if (next === CLOSED) this.exhausted = true;
    if (next === CLOSED || next === NIL) return false;
    if (memory.load(TAIL) === segment) memory.cas(TAIL, segment, next);
    if (memory.cas(HEAD, segment, next)) guard.retire(segment);
    return true;
  }
}
