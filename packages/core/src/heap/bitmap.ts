/*
 * One bit for every four words of a region: set while they belong to a block.
 *
 * A single bitmap for `maxBytes` would make a new region megabytes long, so the region is cut into tiers, each 16
 * times as far out as the last, and each tier starts with its own bits. They read as "free" when the buffer grows over
 * them, so a tier needs no set-up. A block never crosses a tier; the last tier is 15/16 of the region.
 *
 *   | header, bits | blocks | bits | blocks            | bits    | blocks                                  |
 *   0                       max/256                    max/16                                            max
 */
import { lower } from '../base/integers.ts';
import { HEAP_START, LINE } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';

/** The words that one bitmap word covers. */
export const SPAN = 128;
const FIRST_TIER_LIMIT = 16_384;

/**
 * A `run` is the position of two words that belong to the caller. They name the bits that it has set and that are not
 * yet, or no longer, a block on any list: from the position in the first word (0 for none) up to that in the second.
 */
export const RUN_END = 1;
/** The `run` of a thread that has no hazard record yet. */
export const NO_RUN = 0;

export interface Tier {
  /** The bits of position `at` are in word `origin + (at >> 7)`. */
  readonly origin: number;
  /** Blocks lie from `start` up to `end`. */
  readonly start: number;
  readonly end: number;
}

/** The tiers of a region of `maxWords`, lowest first. */
export function tiersOf(maxWords: number): Tier[] {
  const tiers: Tier[] = [];
  for (let end = maxWords; end > 0; ) {
    const base = end > FIRST_TIER_LIMIT ? (end >> 4) & -SPAN : 0;
    const bits = base || HEAP_START;
    tiers.push({ origin: bits - base / SPAN, start: (bits + (end - base) / SPAN + LINE - 1) & -LINE, end });
    end = base;
  }
  return tiers.reverse();
}

/** The bits, within the word that covers `at`, of the positions from `at` up to `end`. */
function maskOf(at: number, end: number): number {
  const first = (at >> 2) & 31;
  const count = lower(32 - first, (end - at) >> 2);
  return (-1 >>> (32 - count)) << first;
}

function nextSpan(at: number): number {
  return (at | (SPAN - 1)) + 1;
}

function trailingZeros(bits: number): number {
  return 32 - Math.clz32(~bits & ((bits - 1) | 0));
}

/** The first position from `from` on where `words` looked free and end by `to`, or 0. */
export function findRun(memory: Memory, tier: Tier, from: number, to: number, words: number): number {
  let start = from;
  let at = from;
  while (start + words <= to) {
    const bits = memory.load(tier.origin + (at >> 7));
    const spanEnd = nextSpan(at);
    if (bits === -1) start = at = spanEnd;
    while (at < spanEnd) {
      const rest = (bits >>> ((at >> 2) & 31)) | 0;
      if (rest & 1) {
        at += 4 * trailingZeros(~rest);
        start = at;
      } else {
        at = lower(spanEnd, at + 4 * trailingZeros(rest));
        if (at - start >= words) return start + words <= to ? start : 0;
      }
    }
  }
  return 0;
}

/** The position up to which the words from `from` on looked free, or `to` if that is less. */
export function endOfGap(memory: Memory, tier: Tier, from: number, to: number): number {
  for (let at = from; at < to; at = nextSpan(at)) {
    const used = memory.load(tier.origin + (at >> 7)) & maskOf(at, to);
    if (used !== 0) return (at & -SPAN) + 4 * trailingZeros(used);
  }
  return to;
}

/** Sets the bits from `start` up to `end`. If another thread has any of them, undoes that and gives false. */
export function claimRun(memory: Memory, tier: Tier, run: number, start: number, end: number): boolean {
  if (run !== NO_RUN) {
    memory.write(run + RUN_END, start);
    memory.write(run, start);
  }
  for (let at = start; at < end; at = nextSpan(at)) {
    const mask = maskOf(at, end);
    const bits = tier.origin + (at >> 7);
    const before =
      run === NO_RUN ? memory.or(bits, mask) : memory.orNoted(bits, mask, run + RUN_END, lower(end, nextSpan(at)));
    if ((before & mask) !== 0) {
      // Harmless if swapped: each clears other bits of this thread's, and a death loses at most this word's either way.
      memory.and(bits, ~mask | before);
      releaseRun(memory, tier, run, start, at);
      return false;
    }
  }
  return true;
}

export function releaseRun(memory: Memory, tier: Tier, run: number, start: number, end: number): void {
  if (run !== NO_RUN && start === end) memory.write(run, 0);
  for (let at = start; at < end; at = nextSpan(at)) {
    const bits = tier.origin + (at >> 7);
    if (run === NO_RUN) memory.and(bits, ~maskOf(at, end));
    else memory.andNoted(bits, ~maskOf(at, end), run, nextSpan(at) < end ? nextSpan(at) : 0);
  }
}

/** The words in use from `from` up to `to`, looking at one bitmap word in `stride`. */
export function countUsed(memory: Memory, tier: Tier, from: number, to: number, stride: number): number {
  const end = Math.min(to, tier.end);
  let used = 0;
  for (let at = Math.max(from, tier.start); at < end; at = nextSpan(at) + (stride - 1) * SPAN) {
    let bits = memory.load(tier.origin + (at >> 7)) & maskOf(at, end);
    bits -= (bits >>> 1) & 0x55555555;
    bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
    used += Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return used * 4 * stride;
}
