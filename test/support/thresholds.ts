import { basicTuning, tuning } from '@latchless/core';
import type { Tuning } from '@latchless/core/testing';

export type Thresholds = Omit<Tuning, 'random'>;

/** What a test may ask for. `eager` starts from the smallest thresholds instead of the shipped ones. */
export interface TuningOverrides extends Partial<Thresholds> {
  readonly eager?: boolean;
}

const { random: _, ...SHIPPED } = { ...basicTuning, ...tuning };

/** Start at the smallest sizes, reclaim retired blocks at once, and neither spin nor back off. */
const SMALLEST: Thresholds = {
  hashMask: -1,
  permuteMask: -1,
  counterStart: 0,
  firstBytes: 1024,
  growthFactor: 0,
  lapsMatterFrom: Infinity,
  busyLaps: Infinity,
  headerRecords: 2,
  retiredPerScanBits: 0,
  callsPerPin: 1,
  pausesForRoom: 0,
  backOffTurns: 0,
  spins: 0,
  usesBeforeCompiling: 1,
  smallestTable: 4,
  smallestPage: 4,
  largestSinglePage: 0,
  sparseBits: 2,
  shrunkSlotsPerEntry: 1,
  rangeBits: 2,
  cachedSlots: -1,
  evictionSegment: 4,
  counterStripes: 1,
  housekeepingSteps: 8,
  nodeEntries: 3,
  firstRangeBatch: 2,
  sweepCheckEvery: 1,
  sweepGap: 2,
  delayEntries: 2,
  movesPerAdd: 1,
  longestSegment: 3,
  smallestPinnedBuffer: 0,
  adderStripes: 2,
  collisionsPerMove: 1,
  copyAfterShare: Number.MIN_VALUE,
  // The scheduler replays a thread from `attach`, which must then start from nothing.
  rememberedCopies: 0,
  firstListBatch: 1,
  longestLeap: 2,
  starvingAfter: -1,
};

export function thresholds({ eager = false, ...overrides }: TuningOverrides): Thresholds {
  // A test that forces collisions wants them among 32-bit keys too.
  const permuteMask = (overrides.hashMask ?? -1) === -1 ? -1 : 0;
  return { ...(eager ? SMALLEST : SHIPPED), permuteMask, ...overrides };
}
