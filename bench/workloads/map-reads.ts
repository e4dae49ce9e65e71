/* Two ways to read a map that no script of operations covers. */
import { seededRandom } from '../../test/support/random.ts';
import type { Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';
import { type Key, makeKey, values } from './data.ts';
import type { MapSubject } from './map.ts';
import type { MapParams } from './map-script.ts';

function fill(map: MapSubject, { key, value, entries }: MapParams): void {
  for (let id = 0; id < entries; id++) map.set(makeKey(key, id), values[value].make(id, 0));
}

/** `for…of` over the entries. An operation is one entry. */
export const scan: Workload<MapParams, MapSubject> = {
  name: 'scan',
  prepare(map, params) {
    fill(map, params);
    const { entries } = params;
    const { idOf } = values[params.value];
    return {
      step() {
        let sum = 0;
        for (const [key, value] of map as unknown as Iterable<[Key, unknown]>)
          if (key !== undefined) sum += idOf(value);
        expectEqual('the sum of the ids', sum, (entries * (entries - 1)) / 2);
        return entries;
      },
    };
  },
};

const LOOKUPS = 400_000;
const KEY_LENGTH = 14;
const STEP = 500;

/** Each lookup first makes its key from bytes, as a server does from a request, so no hash is ever cached. */
export const freshKeys: Workload<MapParams, MapSubject> = {
  name: 'fresh-keys',
  prepare(map, params, { thread }) {
    if (thread === 0 || map instanceof Map) fill(map, params);
    const { idOf } = values[params.value];
    const random = seededRandom(thread + 1);
    const ids = Int32Array.from({ length: LOOKUPS }, () => random(params.entries));
    const requests = new TextEncoder().encode(Array.from(ids, (id) => makeKey('string', id)).join(''));
    let position = 0;
    return {
      step() {
        for (let i = position, end = i + STEP; i < end; i++) {
          expectEqual('the id in a value', idOf(map.get(keyAt(requests, i * KEY_LENGTH))), ids[i]);
        }
        position = (position + STEP) % LOOKUPS;
        return STEP;
      },
    };
  },
};

/** Written out, because any other way to make so short a string takes about as long as the lookup. */
function keyAt(bytes: Uint8Array, start: number): string {
  const at = (offset: number): number => bytes[start + offset] as number;
  // biome-ignore format: fourteen lines would say no more
  return String.fromCharCode(
    at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7), at(8), at(9), at(10), at(11), at(12), at(13),
  );
}
