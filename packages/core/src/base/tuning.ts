/*
 * The thresholds at which the algorithms take their rarer paths. Tests shrink them, so that a few calls reach every
 * path of the very code that ships. They are not public, and every thread must use the same ones.
 */
import { systemRandom } from './random.ts';

/** Those that structures with no region use too. They stand apart so that a bundle of a lock or an atomic stays small. */
export const basicTuning = {
  /** The source of seeds and ids. */
  random: systemRandom,
  /** The first value of counters and tags that wrap. */
  counterStart: 0,
  /** The turns of the shortest back-off. */
  backOffTurns: 16,
  /** The attempts before a sleep. They take some tens of microseconds, about the price of sleeping and being woken. */
  spins: 24,
  /** Adders: as many threads, a power of two up to 16, can write without meeting. */
  adderStripes: 16,
  /** The collisions after which a thread moves: enough that one of two rivals leaves and the other stays. */
  collisionsPerMove: 16,
  /**
   * Locks: milliseconds until a waiter starves. Many wake-ups' worth, so that handing over costs a busy lock little.
   */
  starvingAfter: 1,
};

export const tuning = {
  /** Applied to key hashes. Fewer bits force collisions. */
  hashMask: -1,
  /** All bits or none: those of a 32-bit key that its hash permutes. With none, a test chooses each key's slot. */
  permuteMask: -1,

  /** The bytes with which a region's buffer starts. */
  firstBytes: 4096,
  /** Scales what a buffer grows by beyond its need. */
  growthFactor: 1,
  /** From this many words (16 KiB), a lap of the allocator's bitmap costs more than the rest of a write. */
  lapsMatterFrom: 4096,
  /** A shorter buffer grows for speed only after this many laps in vain. */
  busyLaps: 64,
  /** The hazard records in a region's header, up to four. */
  headerRecords: 4,
  /** 2 to this power of retired blocks pay for reading every hazard, and are few enough to lose with a dead thread. */
  retiredPerScanBits: 5,
  /** Fewer calls than this do not pay for a pin and its release. */
  callsPerPin: 32,
  /** A call waits for room in this many pauses of a millisecond: many time slices of a busy scheduler. */
  pausesForRoom: 250,
  /** Compiling a reader or writer of records costs about as much as this many uses of the general one. */
  usesBeforeCompiling: 200,

  /** Hash tables: the fewest slots of a table, and of a page. */
  smallestTable: 32,
  smallestPage: 128,
  /** Up to this many slots (256 KiB), the headers of small pages would take a share that a small map misses. */
  largestSinglePage: 32_768,
  /** A table shrinks when one slot in 2 to this power is live, to this many slots for each entry. */
  sparseBits: 4,
  shrunkSlotsPerEntry: 3,
  /** An iterator scans 2 to this power of slots at a time. */
  rangeBits: 8,
  /** A table of up to this many slots (256 KiB) stays in the processor's cache, so a batch prefetches nothing. */
  cachedSlots: 32_768,

  /** The cache: the most hashes in a segment of its eviction queues, and the most stripes of its counters. */
  evictionSegment: 28,
  counterStripes: 32,
  /** The entries that one call may move, sweep or evict beyond its need, each: a few milliseconds' worth. */
  housekeepingSteps: 2048,

  /** The sorted map: wider nodes make a search shorter and a write's copy longer. A search takes 64 at most. */
  nodeEntries: 62,
  /** The entries that a range copies first. A loop that breaks early has copied little. */
  firstRangeBatch: 16,

  /** The work queue: one take in this many, a power of two, looks whether finished nodes are due to be unlinked. */
  sweepCheckEvery: 128,
  /** The fewest items between two such sweeps. */
  sweepGap: 128,
  /** The most entries in a node of its tree of delays. At 48 the tree has six levels at most, as one CAS can retire. */
  delayEntries: 48,
  /** The batches that have come due which an `add` moves to the list first. */
  movesPerAdd: 8,

  /** Buffers: at this many cells (4 KiB) the allocator's cost per item has vanished, and a dead thread pins little. */
  longestSegment: 1024,
  /** From this many bytes, a buffer of 32-bit numbers can afford pins. */
  smallestPinnedBuffer: 0x100000,

  /** Copy-on-write: a thread decodes a private copy once its reads have cost this share of one. */
  copyAfterShare: 1,
  /** The collections whose private copies a thread remembers: more than a task is likely to attach. */
  rememberedCopies: 256,

  /** Linked lists: an iterator's first batch. Each starts from the head, so doubling them keeps iteration linear. */
  firstListBatch: 32,
  /** The nodes that a walk passes under one hazard: enough to pay for it, and few to pass again if it is not confirmed. */
  longestLeap: 256,
};

export type Tuning = typeof basicTuning & typeof tuning;

/** For tests: changes this thread's settings. */
export function retune(settings: Partial<Tuning>): void {
  for (const [name, value] of Object.entries(settings))
    Reflect.set(name in basicTuning ? basicTuning : tuning, name, value);
}

/** 32 unpredictable bits, for ids and hash seeds. */
export function randomWord(): number {
  return basicTuning.random() | 0;
}
