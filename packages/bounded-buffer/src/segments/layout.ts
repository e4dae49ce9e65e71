/* The shared words of a segment queue. segment-queue.ts explains them. */
import { type Address, BODY, LINE, type Memory, ROOT } from '@latchless/core';

export const HEAD = ROOT;
export const TAIL = ROOT + LINE;
export const NOT_EMPTY = ROOT + 2 * LINE;
export const NOT_FULL = ROOT + 3 * LINE;

export const NEXT = BODY;
export const START_LOW = BODY + 1;
export const START_HIGH = BODY + 2;
export const PREFILLED = BODY + 3;
export const LENGTH = BODY + 4;
export const CELLS = BODY + 5;

/** In `NEXT`, where no segment will follow. */
export const CLOSED = 4;

/** Rare integers. They and `EMPTY + 3` can be items in prefilled cells only. */
export const EMPTY = -0x61c88648;
export const SEALED = -0x61c88647;
/** Empty, and a consumer may be asleep. */
export const AWAITED = -0x61c88646;

/** In `TAKEN`: a producer may be asleep. A new segment starts with it, for those who marked the one before. */
export const WATCHED = 0x10000;

/** From this length on, a segment can afford to keep `TAKEN` on a cache line that producers do not touch. */
const PADDED = 256;

export function isItem(cell: number): boolean {
  return (cell & ~3) !== EMPTY;
}

/** Where `TAKEN` lies. */
export function takenAt(segment: number, length: number): number {
  return segment + CELLS + length + (length >= PADDED ? LINE : 0);
}

export function bodyWords(length: number): number {
  return CELLS - BODY + length + 1 + (length >= PADDED ? 2 * LINE : 0);
}

/** The first cell from `from` up to `to` that was seen without an item, or `to`. None of them may be prefilled. */
export function frontier(memory: Memory, segment: Address, from: number, to: number): number {
  let low = from;
  let high = to;
  // The answer is mostly near, so the stride doubles until it overshoots, and then bisects.
  for (let stride = 1; low < high; stride *= 2) {
    const probe = low + Math.min(stride - 1, (high - low) >> 1);
    if (isItem(memory.load(segment + CELLS + probe))) low = probe + 1;
    else high = probe;
  }
  return low;
}
