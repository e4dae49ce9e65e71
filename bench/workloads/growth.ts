import { collectGarbage } from '../harness/collect.ts';
import { Latencies } from '../harness/statistics.ts';
import type { Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';
import { type Key, makeKey, values } from './data.ts';
import type { MapSubject } from './map.ts';
import type { MapParams } from './map-script.ts';

const STEP = 1000;
const SPOT_CHECKS = 1000;

/**
 * Fills an empty map and times every insert, so the rate includes a reading of the clock for each. The memory of a map
 * on the heap is what the heap gained, keys and values included.
 */
export const growth: Workload<MapParams, MapSubject> = {
  name: 'growth',
  prepare(map, { key, value, entries }, { thread, threads }) {
    const { make, idOf } = values[value];
    const heapBefore = collectGarbage();
    let keys: Key[] = [];
    let written: unknown[] = [];
    for (let id = thread; id < entries; id += threads) {
      keys.push(makeKey(key, id));
      written.push(make(id, 0));
    }
    const latencies = new Latencies();
    let position = 0;
    return {
      step() {
        const start = position;
        position = Math.min(start + STEP, keys.length);
        let before = performance.now();
        for (let i = start; i < position; i++) {
          map.set(keys[i] as Key, written[i]);
          const after = performance.now();
          latencies.add((after - before) * 1000);
          before = after;
        }
        return position - start;
      },
      done: () => position === keys.length,
      figures() {
        keys = [];
        written = [];
        const bytes = map.stats?.().committedBytes ?? collectGarbage() - heapBefore;
        return {
          bytesPerEntry: bytes / entries,
          p999Micros: latencies.percentile(0.999),
          worstMicros: latencies.worst,
        };
      },
      check() {
        expectEqual('the size', map.size, entries);
        for (let id = 0; id < entries; id += Math.ceil(entries / SPOT_CHECKS)) {
          expectEqual('the id in a value', idOf(map.get(makeKey(key, id))), id);
        }
      },
    };
  },
};
