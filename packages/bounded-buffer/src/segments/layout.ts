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

/** The markers of cells with no item. As items, these rare integers and `EMPTY + 3` can go in prefilled cells only. */
export const EMPTY = -0x61c88648;
/** The segment ends here, before its last cell. */
export const SEALED = -0x61c88647;
/** Empty, and a consumer may be asleep. */
export const CONSUMER_WAITING = -0x61c88646;

/** A bit of `TAKEN`: a producer may be asleep. A new segment starts with it, in case one set it in the last segment. */
export const PRODUCER_WAITING = 0x10000;

/** From this length on, a segment can afford to keep `TAKEN` on a cache line that producers do not touch. */
const PADDED_FROM = 256;

export function isItem(cell: number): boolean {
  return (cell & ~3) !== EMPTY;
}

/** Where `TAKEN` lies. */
export function takenAt(segment: number, length: number): number {
  return segment + CELLS + length + (length >= PADDED_FROM ? LINE : 0);
}

export function bodyWords(length: number): number {
  return CELLS - BODY + length + 1 + (length >= PADDED_FROM ? 2 * LINE : 0);
}

/** Searches the cells from `from` up to `to`, none prefilled, for the first without an item. Gives `to` if none. */
export function endOfItems(memory: Memory, segment: Address, from: number, to: number): number {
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
