/* What it costs to keep a cache within its bounds: evicting, its longest calls, and recovering from a death. */
import { once } from 'node:events';
import { performance } from 'node:perf_hooks';
import { Worker } from 'node:worker_threads';
import type { ConcurrentCache } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { seededRandom } from '../../test/support/random.ts';
import type { Figures, Player, Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';

export interface Bounds {
  maxEntries?: number;
  maxBytes?: number;
}

export type ByteCache = ConcurrentCache<number, Uint8Array>;

const SHORT = new Uint8Array(8);
const LARGEST = 1_000_000;

/** Every `set` adds a key to a full cache. */
export const evictingSets: Workload<Bounds, ByteCache> = {
  name: 'evicting-sets',
  prepare(cache, _, { thread, threads }) {
    let key = thread;
    return {
      step() {
        for (let i = 0; i < 1000; i++, key = (key + threads) | 0) cache.set(key, SHORT);
        return 1000;
      },
    };
  },
};

/** Values from 100 bytes to 1 MB, as many of each order of magnitude. Each thread first warms its own compiler. */
export const largeWrites: Workload<Bounds, ByteCache> = {
  name: 'large-writes',
  prepare(cache, _, { thread }) {
    const random = seededRandom(thread + 1);
    const source = new Uint8Array(LARGEST);
    function step(): number {
      cache.set(random(5000), source.subarray(0, 100 * (LARGEST / 100) ** (random(1000) / 999)));
      return 1;
    }
    for (let i = 0; i < 1500; i++) step();
    return { step };
  },
};

/** The milliseconds of the longest of `count` calls. */
function longestOf(count: number, call: (index: number) => unknown): number {
  let longest = 0;
  for (let i = 0, before = performance.now(); i < count; i++) {
    call(i);
    const after = performance.now();
    longest = Math.max(longest, after - before);
    before = after;
  }
  return longest;
}

/** A pass that is one run of `measure`. */
function onePass(measure: () => Figures | Promise<Figures>): Player {
  let figures: Figures | undefined;
  return {
    async step() {
      figures = await measure();
      return 1;
    },
    done: () => figures !== undefined,
    figures: () => figures ?? {},
  };
}

const ENTRIES = 1_100_000;
/** Too few new keys to make the table due for a copy, and enough. */
const FEW_CALLS = 5000;
const CALLS_PER_COPY = 700_000;

/** The longest `set` in a full cache of about a million entries, in each of the states that give it most to do. */
export const longestCalls: Workload<Bounds, ByteCache> = {
  name: 'longest-calls',
  prepare(cache) {
    let key = 0;
    const add = (): unknown => cache.set(key++, SHORT);
    while (key < ENTRIES) add();
    expectEqual('whether the cache is full', cache.stats().evictions > 0, true);
    return onePass(() => {
      for (let old = 0; old < key; old++) cache.get(old);
      const allRead = longestOf(FEW_CALLS, add);
      const large = new Uint8Array(LARGEST);
      const largeValue = longestOf(FEW_CALLS, (i) => (i % 1000 === 0 ? cache.set(key++, large) : add()));
      const copy = longestOf(CALLS_PER_COPY, add);
      for (const old of cache.keys()) cache.set(old, SHORT, { ttl: 1 });
      const allExpired = longestOf(FEW_CALLS, add);
      return { allRead, largeValue, allExpired, copy, longest: Math.max(allRead, largeValue, allExpired) };
    });
  },
};

/** For how long the watching thread is busy when a worker is terminated in a load, with the worker's own teardown. */
export const recoveryFromLoad: Workload<Required<Pick<Bounds, 'maxEntries'>>, ByteCache> = {
  name: 'recovery-from-load',
  prepare(cache, { maxEntries }) {
    for (let key = 0; key < maxEntries; key++) cache.set(key, SHORT);
    return onePass(async () => {
      const stop = recoverOnExit(cache);
      const workerData = { handle: cache.handle, key: -1 };
      const worker = new Worker(new URL('./loader-worker.js', import.meta.url), { workerData });
      await once(worker, 'message');
      const before = performance.eventLoopUtilization();
      await worker.terminate();
      const { active } = performance.eventLoopUtilization(before);
      stop();
      expectEqual('the length of what is loaded next', cache.getOrLoad(-1, () => SHORT, { timeout: 0 }).length, 8);
      return { busy: active };
    });
  },
};
