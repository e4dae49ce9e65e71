/** Settings that tests turn, so that rare paths run all the time. Not public; every thread must use the same ones. */
export interface Tuning {
  /** Start at the smallest sizes, reclaim retired blocks at once, and neither spin nor back off. */
  eager: boolean;
  /** Applied to key hashes. Fewer bits force collisions. */
  hashMask: number;
  /** The first value of counters and tags that wrap. */
  counterStart: number;
  /** Replaces the source of seeds and ids. */
  random: (() => number) | undefined;
}

export const tuning: Tuning = { eager: false, hashMask: -1, counterStart: 0, random: undefined };
