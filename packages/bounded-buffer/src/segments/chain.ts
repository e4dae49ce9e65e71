/* Segments that a producer is preparing, and that nobody else can reach yet. */
import {
  type Address,
  basicTuning,
  blockWords,
  type Encoded,
  type Memory,
  NIL,
  type Shield,
  storeWord,
  tuning,
} from '@latchless/core';
import type { Batch } from '../queue.ts';
import {
  bodyWords,
  CELLS,
  EMPTY,
  LENGTH,
  NEXT,
  PREFILLED,
  PRODUCER_WAITING,
  START_HIGH,
  START_LOW,
  takenAt,
} from './layout.ts';

/** In cells. With the header that makes 48 bytes. */
const SHORTEST_SEGMENT = 4;

/** The most cells in a segment. It is lower in a small region, which used-up and empty cells would otherwise fill. */
export function longestSegment(maxWords: number): number {
  return Math.min(tuning.longestSegment, maxWords >> 5);
}

/** The words that `capacity` cells take, allowing for five segments that are partly in use or not yet freed. */
export function wordsFor(capacity: number, longest: number): number {
  return (Math.ceil(capacity / longest) + 5) * blockWords(bodyWords(longest));
}

/**
 * A segment with one prefilled cell, for the caller to write, and empty ones. `used` is how many cells single offers
 * filled in the last segment. The new one is about twice that, so little is wasted if batches seal segments early.
 */
export function openSegment(shield: Shield, used: number, longest: number): Address {
  return newSegment(shield, Math.min(longest, Math.max(SHORTEST_SEGMENT, 2 * (used + 1))), 1);
}

/** Linked segments that hold the first `count` items of `batch`, and no empty cells. Throws `OutOfMemoryError`. */
export function buildChain(shield: Shield, batch: Batch, count: number, longest: number, raw: boolean): Address {
  const { memory } = shield;
  let first = NIL;
  for (let done = 0, last = NIL; done < count; ) {
    const segment = newSegment(shield, Math.min(longest, count - done), longest);
    if (last === NIL) first = segment;
    else memory.write(last + NEXT, segment);
    last = segment;
    const length = memory.read(segment + LENGTH);
    const cells = segment + CELLS;
    if (raw && !Array.isArray(batch)) memory.writeInts(cells, batch as Int32Array, done, length);
    else if (raw) for (let i = 0; i < length; i++) memory.write(cells + i, batch[done + i] as number);
    else {
      memory.clear(cells, length);
      for (let i = 0; i < length; i++) memory.write(cells + i, storeWord(shield, batch[done + i] as Encoded));
    }
    done += length;
  }
  return first;
}

/** Writes each segment's START, for a chain that follows `index` items of the segment `previous`. */
export function setPositions(memory: Memory, first: Address, previous: Address, index: number): void {
  let low = (memory.read(previous + START_LOW) >>> 0) + index;
  const high = memory.read(previous + START_HIGH);
  for (let segment = first; segment !== NIL; segment = memory.read(segment + NEXT) as Address) {
    memory.write(segment + START_LOW, low | 0);
    memory.write(segment + START_HIGH, low > 0xffffffff ? (high + 1) | 0 : high);
    low += memory.read(segment + PREFILLED);
  }
}

/** The segment of a new queue. It has no cells. */
export function firstSegment(shield: Shield): Address {
  const segment = newSegment(shield, 0, 0);
  // Both are 0, unless a test has set `counterStart` so that the low half is about to carry.
  shield.memory.write(segment + START_LOW, basicTuning.counterStart * 2);
  shield.memory.write(segment + START_HIGH, basicTuning.counterStart + Math.sign(basicTuning.counterStart));
  return segment;
}

/** A segment of `wanted` cells, or of fewer if memory is short. */
function newSegment(shield: Shield, wanted: number, mostPrefilled: number): Address {
  const { memory } = shield;
  let length = wanted;
  let segment = NIL;
  while (length > SHORTEST_SEGMENT) {
    segment = shield.tryAllocate(bodyWords(length));
    if (segment !== NIL) break;
    length >>= 1;
  }
  if (segment === NIL) segment = shield.allocate(bodyWords(length));
  const prefilled = Math.min(length, mostPrefilled);
  memory.write(segment + NEXT, NIL);
  memory.write(segment + PREFILLED, prefilled);
  memory.write(segment + LENGTH, length);
  for (let i = prefilled; i < length; i++) memory.write(segment + CELLS + i, EMPTY);
  memory.write(takenAt(segment, length), PRODUCER_WAITING);
  return segment;
}
