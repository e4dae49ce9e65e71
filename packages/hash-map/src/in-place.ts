/*
 * The start of a cursor's range (cursor.ts), read in place and a step at a time, so that each slot is loaded once. That
 * works for direct keys, for as long as the table is pinned and the states hold the values. The cursor then lists what is left.
 */
import type { Encoded, Memory, Shield } from '@latchless/core';
import { INLINE, inlineValue } from '@latchless/core/encoding';
import { lower } from '@latchless/core/internals';
import { type CurrentTable, DELETED, FROZEN, STATE, UNUSED, unpermute } from '@latchless/table';
import type { Lookup } from './lookup.ts';

/** A range has more only in a table that has grown since the cursor was made. */
const MOST_SLOTS = 256;
const NONE: Int32Array = /* @__PURE__ */ new Int32Array(0);

export class InPlace {
  /** What `step` has reached. The key is its 32 bits, signed. */
  key = 0;
  value: Encoded = null;
  private readonly table: CurrentTable;
  private readonly shield: Shield;
  private readonly memory: Memory;
  private readonly mask: number;
  private readonly seed0: number;
  private readonly seed1: number;
  private low = 0;
  private stamp = 0;
  /** The next slot, and the end of those that it may read: as a position and as an index. */
  private next = 0;
  private end = 0;
  private endIndex = 0;
  /** The first `count` are the hashes that have had their turn. */
  private given: Int32Array = NONE;
  private count = 0;

  /** For ranges whose hashes agree under `mask`. */
  constructor({ table, seed0, seed1 }: Lookup, mask: number) {
    this.table = table;
    this.shield = table.shield;
    this.memory = table.memory;
    this.mask = mask;
    this.seed0 = seed0;
    this.seed1 = seed1;
  }

  /** Begins the range with the top bits `low`. The table must be pinned. */
  begin(low: number): void {
    const { table } = this;
    const first = table.homeOf(low);
    const length = lower(lower(MOST_SLOTS, table.runFrom(first)), table.homeOf(low | ~this.mask) - first);
    const slot = table.slotAt(first);
    if (this.given === NONE) this.given = new Int32Array(MOST_SLOTS);
    this.low = low;
    this.stamp = table.stamp;
    this.next = slot;
    this.end = slot + 2 * length;
    this.endIndex = first + length;
    this.count = 0;
  }

  /** False if it can go no further. */
  step(): boolean {
    if (!this.shield.pinned || this.table.stamp !== this.stamp) return false;
    const { memory, end } = this;
    let slot = this.next;
    for (; slot < end; slot = (slot + 2) | 0) {
      const state = memory.load((slot + STATE) | 0);
      if ((state & ~DELETED) === UNUSED) continue;
      if ((state & (INLINE | FROZEN)) !== INLINE) break;
      const hash = memory.read(slot);
      if ((hash & this.mask) !== this.low) continue;
      this.key = unpermute(hash, this.seed0, this.seed1);
      this.value = inlineValue(state);
      this.given[this.count++] = hash;
      this.next = (slot + 2) | 0;
      return true;
    }
    this.next = slot;
    return false;
  }

  /** The index of the first slot that it has not read, or -1 if the table may be another by now. */
  resumption(): number {
    return this.table.stamp === this.stamp ? this.endIndex - ((this.end - this.next) >> 1) : -1;
  }

  givenHashes(): Int32Array {
    return this.given.subarray(0, this.count);
  }

  /** From here on, `step` gives nothing. */
  finish(): void {
    this.end = 0;
  }
}
